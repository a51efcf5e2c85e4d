// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_sink.h"
#include "blocks/tdd/messages.h"
#include "tdd/receive/slot_receiver.h"

#include <gnuradio/utra_pl/joint_detector.h>

namespace gr::utra_pl {
namespace {

class joint_detector_impl : public joint_detector, public packet_sink
{
public:
    joint_detector_impl(const tdd::cell_plan& plan, tdd_direction direction, int antennas)
        : gr::block("joint_detector", complex_streams(antennas), no_streams()),
          d_plan(plan),
          d_slots(plan.traffic_slots(direction)),
          d_receiver(plan.cell().cell_parameter, antennas)
    {
        expect_packets(tdd::samples_per_chip * tdd::framing_of(d_slots).packet_chips,
                       "put a slot_framer before this block, with joint_framing() for "
                       "the same cell and direction");
        message_port_register_out(port::received_bursts);
    }

private:
    void take_packet(const cf32* const* streams,
                     const time_stamp& stamp,
                     void* /*output*/) override
    {
        publish(
            port::received_bursts,
            received_bursts_message(tdd::subframe_at(stamp.chip_time),
                                    detect_slots(d_receiver, streams, d_plan, d_slots)));
    }

    tdd::cell_plan d_plan;
    std::vector<int> d_slots;
    tdd::slot_receiver d_receiver;
};

} // namespace

joint_detector::sptr
joint_detector::make(const tdd_cell& cell, tdd_direction direction, int antennas)
{
    const tdd::cell_plan plan(cell, "joint_detector");
    const checker check("joint_detector");
    check.range("antennas", antennas, 1, 2);
    check.require(!plan.traffic_slots(direction).empty(),
                  "the cell has no connection to receive");
    return gnuradio::make_block_sptr<joint_detector_impl>(plan, direction, antennas);
}

} // namespace gr::utra_pl

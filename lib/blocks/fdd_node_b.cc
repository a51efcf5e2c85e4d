// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"

#include <gnuradio/utra_pl/downlink_transmitter.h>
#include <gnuradio/utra_pl/fdd_node_b.h>
#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/prach_detector.h>
#include <gnuradio/utra_pl/rach_receiver.h>
#include <gnuradio/utra_pl/rach_responder.h>
#include <gnuradio/utra_pl/slot_framer.h>

namespace gr::utra_pl {
namespace {

downlink_settings downlink_of(const fdd_node_b_settings& s)
{
    downlink_settings downlink = s.downlink;
    downlink.aich_timing = s.access.aich_timing;
    return downlink;
}

/// Made before the station, because a hierarchical block must not throw while it is
/// built.
struct node_b_parts {
    explicit node_b_parts(const fdd_node_b_settings& s)
        : responder(rach_responder::make(s.access)),
          transmitter(downlink_transmitter::make(downlink_of(s))),
          detector(prach_detector::make({ s.access.scrambling_code,
                                          s.antennas,
                                          s.window_chips,
                                          s.preamble_pfa,
                                          s.access.aich_timing })),
          framer(slot_framer::make(prach_framing(s.window_chips), s.antennas)),
          receiver(rach_receiver::make({ s.access, s.antennas }))
    {
        front_end_settings timing;
        timing.reference_chip_time = s.downlink.start_chip_time;
        for (int a = 0; a < s.antennas; ++a)
            fronts.push_back(front_end::make(timing));
    }

    rach_responder::sptr responder;
    downlink_transmitter::sptr transmitter;
    prach_detector::sptr detector;
    slot_framer::sptr framer;
    rach_receiver::sptr receiver;
    std::vector<front_end::sptr> fronts;
};

class fdd_node_b_impl : public fdd_node_b, private node_b_parts
{
public:
    explicit fdd_node_b_impl(node_b_parts parts)
        : gr::hier_block2(
              "fdd_node_b", complex_streams(size_of(parts.fronts)), complex_streams(1)),
          node_b_parts(std::move(parts))
    {
        for (int a = 0; a < size_of(fronts); ++a) {
            connect(self(), a, fronts[a], 0);
            connect(fronts[a], 0, framer, a);
            connect(framer, a, detector, a);
            connect(fronts[a], 0, receiver, a);
        }
        msg_connect(detector, port::preambles, responder, port::preambles);
        msg_connect(responder, port::accepted, receiver, port::preambles);
        msg_connect(responder, port::indicators, transmitter, port::indicators);
        connect(transmitter, 0, self(), 0);

        message_port_register_hier_out(port::events);
        message_port_register_hier_out(port::pdus);
        msg_connect(detector, port::events, self(), port::events);
        msg_connect(responder, port::events, self(), port::events);
        msg_connect(receiver, port::events, self(), port::events);
        msg_connect(receiver, port::pdus, self(), port::pdus);
    }

    uint64_t late_commands() const override { return transmitter->late_commands(); }
};

} // namespace

fdd_node_b::sptr fdd_node_b::make(const fdd_node_b_settings& settings)
{
    return gnuradio::make_block_sptr<fdd_node_b_impl>(node_b_parts(settings));
}

} // namespace gr::utra_pl

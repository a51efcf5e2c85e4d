// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_sink.h"
#include "blocks/tdd/messages.h"
#include "tdd/receive/answer_receiver.h"

#include <gnuradio/utra_pl/fpach_detector.h>

namespace gr::utra_pl {
namespace {

class fpach_detector_impl : public fpach_detector, public packet_sink
{
public:
    explicit fpach_detector_impl(const tdd::cell_plan& plan)
        : gr::block("fpach_detector", complex_streams(1), no_streams()),
          d_access(plan.access()),
          d_receiver(plan)
    {
        expect_packets(tdd::samples_per_chip * d_receiver.packets().packet_chips,
                       "put a slot_framer before this block, with fpach_framing() for "
                       "the same cell");
        message_port_register_out(port::events);
        message_port_register_out(port::answers);
    }

private:
    void take_packet(const cf32* const* streams,
                     const time_stamp& stamp,
                     void* /*output*/) override
    {
        const tdd::subframe_t subframe =
            tdd::subframe_at(stamp.chip_time + tdd::cell_plan::margin_chips);
        const tdd::heard_answers heard = d_receiver.receive(streams[0], subframe);
        publish(port::answers,
                answers_message(heard.answers)
                    .set(key::pccpch_rscp_dbm, heard.pccpch_rscp_dbm));
        for (const tdd::fpach_word& word : heard.answers.fpachs)
            publish(port::events, fpach_event("fpach", subframe, word, d_access));
    }

    tdd_access d_access;
    tdd::answer_receiver d_receiver;
};

} // namespace

fpach_detector::sptr fpach_detector::make(const tdd_cell& cell)
{
    return gnuradio::make_block_sptr<fpach_detector_impl>(
        tdd::cell_plan(cell, "fpach_detector"));
}

} // namespace gr::utra_pl

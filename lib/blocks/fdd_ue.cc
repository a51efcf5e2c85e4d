// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/block_shell.h"

#include <gnuradio/utra_pl/aich_detector.h>
#include <gnuradio/utra_pl/cell_search.h>
#include <gnuradio/utra_pl/fdd_ue.h>
#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/prach_transmitter.h>
#include <gnuradio/utra_pl/rach_controller.h>
#include <gnuradio/utra_pl/slot_framer.h>

namespace gr::utra_pl {
namespace {

/// Made before the station, because a hierarchical block must not throw while it is
/// built.
struct ue_parts {
    explicit ue_parts(const fdd_ue_settings& s)
        : front(front_end::make()),
          search(cell_search::make(s.search)),
          framer(slot_framer::make(aich_framing())),
          aich(aich_detector::make({ std::nullopt, s.aich_code, s.aich_pfa })),
          controller(rach_controller::make(s.access)),
          transmitter(prach_transmitter::make({ s.access, s.loop, s.carrier_ratio }))
    {
        checker("fdd_ue").require(
            !s.search.replay, "search.replay must be off; a UE cannot answer the past");
    }

    front_end::sptr front;
    cell_search::sptr search;
    slot_framer::sptr framer;
    aich_detector::sptr aich;
    rach_controller::sptr controller;
    prach_transmitter::sptr transmitter;
};

class fdd_ue_impl : public fdd_ue, private ue_parts
{
public:
    explicit fdd_ue_impl(ue_parts parts)
        : gr::hier_block2("fdd_ue", complex_streams(1), complex_streams(1)),
          ue_parts(std::move(parts))
    {
        connect(self(), 0, front, 0);
        connect(front, 0, search, 0);
        connect(search, 0, framer, 0);
        connect(framer, 0, aich, 0);
        msg_connect(aich, port::indicators, controller, port::indicators);
        msg_connect(controller, port::commands, transmitter, port::commands);
        msg_connect(search, port::sync, transmitter, port::sync);
        connect(transmitter, 0, self(), 0);

        for (const pmt::pmt_t& input : { port::request, port::grant }) {
            message_port_register_hier_in(input);
            msg_connect(self(), input, controller, input);
        }
        message_port_register_hier_out(port::events);
        msg_connect(search, port::events, self(), port::events);
        msg_connect(controller, port::events, self(), port::events);
    }

    void
    request(const std::vector<uint8_t>& payload, int service_class, int tfci) override
    {
        controller->request(payload, service_class, tfci);
    }
    uint64_t late_commands() const override { return transmitter->late_commands(); }
};

} // namespace

fdd_ue::sptr fdd_ue::make(const fdd_ue_settings& settings)
{
    return gnuradio::make_block_sptr<fdd_ue_impl>(ue_parts(settings));
}

} // namespace gr::utra_pl

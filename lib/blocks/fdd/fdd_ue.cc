// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/fdd/station_parts.h"

#include <gnuradio/utra_pl/aich_detector.h>
#include <gnuradio/utra_pl/cell_search.h>
#include <gnuradio/utra_pl/cpch_controller.h>
#include <gnuradio/utra_pl/cpch_transmitter.h>
#include <gnuradio/utra_pl/downlink_dpch_receiver.h>
#include <gnuradio/utra_pl/fdd_ue.h>
#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/neighbour_search.h>
#include <gnuradio/utra_pl/paging_receiver.h>
#include <gnuradio/utra_pl/power_controller.h>
#include <gnuradio/utra_pl/prach_transmitter.h>
#include <gnuradio/utra_pl/rach_controller.h>
#include <gnuradio/utra_pl/slot_framer.h>
#include <gnuradio/utra_pl/tpc_combiner.h>
#include <gnuradio/utra_pl/uplink_dpch_transmitter.h>

namespace gr::utra_pl {
namespace {

/// With a dedicated channel to come, the UE must camp on the cell of its first link.
cell_search_settings search_of(const fdd_ue_settings& s)
{
    const checker check("fdd_ue");
    check.require(!s.search.replay,
                  "search.replay must be off; a UE cannot answer the past");
    cell_search_settings search = s.search;
    if (s.dpch && !s.dpch->links.empty()) {
        search.primary_code = s.dpch->links[0].primary_code;
        check.require(s.search.primary_code.value_or(*search.primary_code) ==
                          search.primary_code,
                      "search.primary_code must be that of the first of dpch.links");
    }
    return search;
}

rach_controller_settings rach_of(const fdd_ue_settings& s)
{
    rach_controller_settings rach = s.access;
    if (s.cpch)
        rach.payload_hex.clear();
    return rach;
}

struct ue_parts {
    explicit ue_parts(const fdd_ue_settings& s)
        : front(front_end::make()),
          search(cell_search::make(search_of(s))),
          framer(slot_framer::make(aich_framing())),
          aich(aich_detector::make(
              { std::nullopt, s.aich_code, s.aich_pfa, std::nullopt })),
          access(rach_controller::make(rach_of(s))),
          prach(prach_transmitter::make({ s.access, s.loop, s.carrier_ratio }))
    {
        if (s.neighbours)
            neighbours = neighbour_search::make(*s.neighbours);
        if (s.paging)
            paging = paging_receiver::make({ *s.paging, s.imsi });
        if (s.cpch) {
            packet_controller = cpch_controller::make({ *s.cpch, s.access });
            pcpch = cpch_transmitter::make({ *s.cpch, s.loop, s.carrier_ratio });
        }
        if (!s.dpch)
            return;
        checker("fdd_ue").require(s.neighbours || !s.dpch->measured_active_set,
                                  "a measured_active_set needs neighbours");
        dpch = uplink_dpch_transmitter::make({ *s.dpch, s.loop, s.carrier_ratio });
        measures_active_set = s.dpch->measured_active_set;
        combiner = tpc_combiner::make(*s.dpch);
        controller = power_controller::make(*s.dpch, s.loop != loop_mode::live);
        dedicated.emplace(
            downlink_dpch_receiver::make(*s.dpch),
            dpch,
            tpc_generator_settings{ s.sir_target_db, s.dpch->downlink_power.dpc_mode },
            s.bler_target);
    }

    front_end::sptr front;
    cell_search::sptr search;
    slot_framer::sptr framer;
    aich_detector::sptr aich;
    rach_controller::sptr access;
    prach_transmitter::sptr prach;
    neighbour_search::sptr neighbours;
    paging_receiver::sptr paging;
    cpch_controller::sptr packet_controller;
    cpch_transmitter::sptr pcpch;
    bool measures_active_set = false;

    uplink_dpch_transmitter::sptr dpch;
    tpc_combiner::sptr combiner;
    power_controller::sptr controller;
    std::optional<dedicated_parts> dedicated;
};

class fdd_ue_impl : public fdd_ue, private ue_parts
{
public:
    explicit fdd_ue_impl(ue_parts parts)
        : gr::hier_block2("fdd_ue", complex_streams(1), complex_streams(1)),
          ue_parts(std::move(parts))
    {
        for (const pmt::pmt_t& input : { port::request,
                                         port::grant,
                                         port::data,
                                         port::clock,
                                         port::cells,
                                         port::packet })
            message_port_register_hier_in(input);
        for (const pmt::pmt_t& output : { port::events,
                                          port::received,
                                          port::slots,
                                          port::feedback,
                                          port::active_set })
            message_port_register_hier_out(output);
        connect_access();
        if (dedicated)
            connect_dedicated(*dedicated);
        if (neighbours)
            connect_neighbours();
        if (paging)
            connect_paging();
        if (pcpch)
            connect_cpch();
        connect_sum(*this, { prach, dpch, pcpch });
    }

    void
    request(const std::vector<uint8_t>& payload, int service_class, int tfci) override
    {
        access->request(payload, service_class, tfci);
    }

    void set_sir_target_db(double sir_target_db) override
    {
        if (dedicated)
            dedicated->generator->set_sir_target_db(sir_target_db);
    }

    void set_cells(const std::vector<int>& cells) override
    {
        if (neighbours)
            neighbours->set_cells(cells);
    }

    void set_step_db(double step_db) override
    {
        if (!dedicated)
            return;
        combiner->set_step_db(step_db);
        controller->set_step_db(step_db);
    }

    void set_aich_pfa(double pfa) override { aich->set_pfa(pfa); }
    void set_persistence(double value) override { access->set_persistence(value); }

    uint64_t late_commands() const override
    {
        return prach->late_commands() + (dpch ? dpch->late_commands() : 0) +
               (pcpch ? pcpch->late_commands() : 0);
    }

private:
    void connect_access()
    {
        connect(self(), 0, front, 0);
        connect(front, 0, search, 0);
        connect(search, 0, framer, 0);
        connect(framer, 0, aich, 0);
        msg_connect(aich, port::indicators, access, port::indicators);
        msg_connect(access, port::commands, prach, port::commands);
        msg_connect(search, port::sync, prach, port::sync);
        msg_connect(own_ports(*this), port::clock, prach, port::clock);
        msg_connect(own_ports(*this), port::request, access, port::request);
        msg_connect(own_ports(*this), port::grant, access, port::grant);
        msg_connect(search, port::events, own_ports(*this), port::events);
        msg_connect(access, port::events, own_ports(*this), port::events);
    }

    void connect_framed(const framing& cut, const basic_block_sptr& block)
    {
        const auto own_framer = slot_framer::make(cut);
        connect(search, 0, own_framer, 0);
        connect(own_framer, 0, block, 0);
        msg_connect(block, port::events, own_ports(*this), port::events);
    }

    void connect_neighbours()
    {
        connect_framed(neighbour_framing(), neighbours);
        msg_connect(own_ports(*this), port::cells, neighbours, port::cells);
        if (!dedicated || !measures_active_set)
            return;
        msg_connect(neighbours, port::active_set, dedicated->receiver, port::active_set);
        msg_connect(neighbours, port::active_set, own_ports(*this), port::active_set);
    }

    void connect_paging()
    {
        connect(search, 0, paging, 0);
        msg_connect(paging, port::request, access, port::request);
        msg_connect(paging, port::events, own_ports(*this), port::events);
    }

    void connect_cpch()
    {
        connect_framed(cpch_downlink_framing(), packet_controller);
        msg_connect(own_ports(*this), port::packet, packet_controller, port::packet);
        msg_connect(packet_controller, port::commands, pcpch, port::commands);
        msg_connect(packet_controller, port::slots, own_ports(*this), port::slots);
        msg_connect(search, port::sync, pcpch, port::sync);
        msg_connect(own_ports(*this), port::clock, pcpch, port::clock);
    }

    void connect_dedicated(const dedicated_parts& parts)
    {
        parts.connect_in(*this, controller);
        parts.start_from(*this, access, port::connection);
        connect(search, 0, parts.receiver, 0);
        msg_connect(search, port::sync, dpch, port::sync);
        msg_connect(parts.receiver, port::received_tpc, combiner, port::received_tpc);
        msg_connect(combiner, port::tpc_cmd, controller, port::tpc_cmd);
        msg_connect(dpch, port::format, controller, port::format);
        msg_connect(parts.receiver, port::feedback, dpch, port::feedback);
        msg_connect(parts.receiver, port::feedback, own_ports(*this), port::feedback);
        msg_connect(parts.receiver, port::pilots, own_ports(*this), port::slots);
        msg_connect(combiner, port::events, own_ports(*this), port::events);
    }
};

} // namespace

fdd_ue::sptr fdd_ue::make(const fdd_ue_settings& settings)
{
    return gnuradio::make_block_sptr<fdd_ue_impl>(ue_parts(settings));
}

} // namespace gr::utra_pl

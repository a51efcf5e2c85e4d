// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/fdd/station_parts.h"
#include "fdd/air/connection.h"
#include "fdd/air/downlink_modulator.h"

#include <gnuradio/utra_pl/cpch_receiver.h>
#include <gnuradio/utra_pl/cpch_responder.h>
#include <gnuradio/utra_pl/downlink_dpch_transmitter.h>
#include <gnuradio/utra_pl/downlink_power_controller.h>
#include <gnuradio/utra_pl/downlink_transmitter.h>
#include <gnuradio/utra_pl/fdd_node_b.h>
#include <gnuradio/utra_pl/feedback_decoder.h>
#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/paging_transmitter.h>
#include <gnuradio/utra_pl/prach_detector.h>
#include <gnuradio/utra_pl/rach_receiver.h>
#include <gnuradio/utra_pl/rach_responder.h>
#include <gnuradio/utra_pl/slot_framer.h>
#include <gnuradio/utra_pl/uplink_dpch_receiver.h>

namespace gr::utra_pl {
namespace {

downlink_settings downlink_of(const fdd_node_b_settings& s)
{
    downlink_settings downlink = s.downlink;
    downlink.aich_timing = s.access.aich_timing;
    return downlink;
}

/// At SF 256. Throws std::invalid_argument if two channels share one.
std::vector<int> common_codes_of(const fdd_node_b_settings& s)
{
    std::vector<int> codes = fdd::common_channel_codes(s.downlink);
    const auto add = [&codes](const std::string& name, int code) {
        checker("fdd_node_b")
            .require(!contains(codes, code),
                     name + " collides with code " + number_text(code) +
                         ", which a common or filler channel has");
        codes.push_back(code);
    };
    if (s.paging) {
        add("pich_code", s.paging->pich_code);
        add("sccpch_code", 2 * s.paging->sccpch_code);
        add("sccpch_code", 2 * s.paging->sccpch_code + 1);
    }
    if (s.cpch) {
        add("access_channel_code", s.cpch->access_channel_code);
        add("collision_channel_code", s.cpch->collision_channel_code);
        add("dpcch_code", s.cpch->dpcch_code / 2);
    }
    return codes;
}

void check_against_cell(const fdd::connection& link,
                        const downlink_settings& cell,
                        const std::vector<int>& common_codes)
{
    const checker check("fdd_node_b");
    check.require(link.link().primary_code == cell.primary_code,
                  "the primary_code of dpch.links[link_index] must be the cell's");
    check.require(link.feedback().antennas() == cell.antennas,
                  "dpch.diversity.mode must be none with one downlink antenna, and "
                  "another with two");
    const pdsch_settings& pdsch = link.settings().downlink.pdsch;
    for (const int code : common_codes) {
        const std::string complaint = " collides with code " + number_text(code) +
                                      ", which a common or filler channel has";
        check.require(!link.downlink().collides(link.link(), fdd::symbol_chips, code),
                      "the DPCH's channel_code" + complaint);
        check.require(
            pdsch.mode == pdsch_power::off ||
                !fdd::codes_collide(
                    pdsch.spreading_factor, pdsch.channel_code, fdd::symbol_chips, code),
            "the PDSCH's channel_code" + complaint);
    }
}

struct node_b_parts {
    explicit node_b_parts(const fdd_node_b_settings& s)
        : responder(rach_responder::make(s.access)),
          common(downlink_transmitter::make(downlink_of(s))),
          detector(prach_detector::make({ s.access.scrambling_code,
                                          s.antennas,
                                          s.window_chips,
                                          s.preamble_pfa,
                                          s.access.aich_timing })),
          framer(slot_framer::make(prach_framing(s.window_chips), s.antennas)),
          rach(rach_receiver::make({ s.access, s.antennas })),
          serving(s.link_index == 0)
    {
        front_end_settings timing;
        timing.reference_chip_time = s.downlink.start_chip_time;
        for (int a = 0; a < s.antennas; ++a)
            fronts.push_back(front_end::make(timing));
        const downlink_settings& cell = s.downlink;
        if (s.paging)
            paging = paging_transmitter::make({ *s.paging,
                                                cell.primary_code,
                                                cell.power_dbm,
                                                cell.antennas,
                                                cell.start_chip_time });
        if (s.cpch)
            make_cpch(s, *s.cpch);
        const std::vector<int> common_codes = common_codes_of(s);
        if (!s.dpch)
            return;
        const fdd::connection link(*s.dpch, "fdd_node_b", s.link_index);
        check_against_cell(link, cell, common_codes);
        make_dedicated(s, link);
    }

    void make_cpch(const fdd_node_b_settings& s, const cpch_settings& own)
    {
        const checker check("fdd_node_b");
        const downlink_settings& cell = s.downlink;
        check.require(cell.antennas == 1,
                      "a CPCH needs a cell with one downlink antenna");
        check.require(
            !contains({ own.access_code, own.collision_code }, s.access.scrambling_code),
            "the CPCH's access_code and collision_code must differ from the PRACH's "
            "scrambling_code");
        packet_framer = slot_framer::make(cpch_uplink_framing(own), s.antennas);
        pcpch = cpch_receiver::make({ own, s.antennas, s.sir_target_db });
        packet_responder = cpch_responder::make(
            { own, cell.primary_code, cell.power_dbm, cell.start_chip_time, cell.loop });
    }

    void make_dedicated(const fdd_node_b_settings& s, const fdd::connection& link)
    {
        const dpch_settings& own = link.settings();

        checker("fdd_node_b")
            .require(!s.bler_target || !s.shared_outer_loop,
                     "bler_target and shared_outer_loop exclude each other");
        dpch = downlink_dpch_transmitter::make(
            { own,
              s.link_index,
              s.downlink.power_dbm + s.downlink.cpich_ec_ior_db,
              s.downlink.start_chip_time,
              s.downlink.loop });
        controller = downlink_power_controller::make(own);
        if (link.feedback().is_used())
            decoder =
                feedback_decoder::make(own, s.link_index, s.forced_feedback_error_rate);
        // Until they hear the UE, the other link sets send only "1"
        // (TS 25.214 5.1.2.2.1.2).
        const int pairs = link.link().link_set == own.links[0].link_set
                              ? own.node_b_sync.initial_pairs
                              : 0;
        dedicated.emplace(
            uplink_dpch_receiver::make(own, s.link_index, s.antennas),
            dpch,
            tpc_generator_settings{
                s.sir_target_db, 0, pairs, s.shared_outer_loop, link.link_set_size() },
            s.bler_target);
    }

    rach_responder::sptr responder;
    downlink_transmitter::sptr common;
    prach_detector::sptr detector;
    slot_framer::sptr framer;
    rach_receiver::sptr rach;
    std::vector<front_end::sptr> fronts;

    bool serving;
    paging_transmitter::sptr paging;
    slot_framer::sptr packet_framer;
    cpch_receiver::sptr pcpch;
    cpch_responder::sptr packet_responder;
    downlink_dpch_transmitter::sptr dpch;
    downlink_power_controller::sptr controller;
    feedback_decoder::sptr decoder;
    std::optional<dedicated_parts> dedicated;
};

class fdd_node_b_impl : public fdd_node_b, private node_b_parts
{
public:
    explicit fdd_node_b_impl(node_b_parts parts)
        : gr::hier_block2("fdd_node_b",
                          complex_streams(size_of(parts.fronts)),
                          parts.common->output_signature()),
          node_b_parts(std::move(parts))
    {
        for (const pmt::pmt_t& input : { port::data,
                                         port::start,
                                         port::target,
                                         port::true_feedback,
                                         port::set_sir,
                                         port::clock,
                                         port::active_set,
                                         port::page })
            message_port_register_hier_in(input);
        msg_connect(own_ports(*this), port::clock, common, port::clock);
        for (const pmt::pmt_t& output : { port::events,
                                          port::pdus,
                                          port::received,
                                          port::slots,
                                          port::connection,
                                          port::blocks,
                                          port::sir,
                                          port::packets })
            message_port_register_hier_out(output);
        connect_access();
        if (dedicated)
            connect_dedicated(*dedicated);
        if (pcpch)
            connect_cpch();
        if (paging) {
            msg_connect(own_ports(*this), port::page, paging, port::page);
            msg_connect(paging, port::events, own_ports(*this), port::events);
        }
        connect_sum(*this, { common, dpch, paging, packet_responder });
    }

    void page(int64_t imsi, int cause, std::optional<int64_t> chip_time) override
    {
        checker("fdd_node_b").require(paging != nullptr, "it has no paging settings");
        paging->page(imsi, cause, chip_time);
    }

    void set_sir_target_db(double sir_target_db) override
    {
        if (dedicated)
            dedicated->generator->set_sir_target_db(sir_target_db);
        if (pcpch)
            pcpch->set_sir_target_db(sir_target_db);
    }

    void set_step_db(double step_db) override
    {
        if (controller)
            controller->set_step_db(step_db);
    }

    void set_preamble_pfa(double pfa) override { detector->set_pfa(pfa); }

    uint64_t late_commands() const override
    {
        return common->late_commands() + (dpch ? dpch->late_commands() : 0) +
               (packet_responder ? packet_responder->late_commands() : 0);
    }

private:
    void connect_access()
    {
        for (int a = 0; a < size_of(fronts); ++a) {
            connect(self(), a, fronts[a], 0);
            connect(fronts[a], 0, framer, a);
            connect(framer, a, detector, a);
            connect(fronts[a], 0, rach, a);
        }
        msg_connect(detector, port::preambles, responder, port::preambles);
        msg_connect(responder, port::accepted, rach, port::preambles);
        msg_connect(responder, port::indicators, common, port::indicators);
        msg_connect(detector, port::events, own_ports(*this), port::events);
        msg_connect(responder, port::events, own_ports(*this), port::events);
        for (const pmt::pmt_t& output : { port::events, port::pdus, port::connection })
            msg_connect(rach, output, own_ports(*this), output);
    }

    void connect_cpch()
    {
        for (int a = 0; a < size_of(fronts); ++a) {
            connect(fronts[a], 0, packet_framer, a);
            connect(packet_framer, a, pcpch, a);
        }
        msg_connect(pcpch, port::answers, packet_responder, port::answers);
        msg_connect(own_ports(*this), port::clock, packet_responder, port::clock);
        for (const pmt::pmt_t& output : { port::events, port::packets, port::slots })
            msg_connect(pcpch, output, own_ports(*this), output);
    }

    void connect_dedicated(const dedicated_parts& parts)
    {
        parts.connect_in(*this, controller);
        msg_connect(own_ports(*this), port::active_set, dpch, port::active_set);
        parts.start_from(*this, own_ports(*this), port::start);
        if (serving)
            parts.start_from(*this, rach, port::connection);
        for (int a = 0; a < size_of(fronts); ++a)
            connect(fronts[a], 0, parts.receiver, a);
        msg_connect(parts.receiver, port::received_tpc, controller, port::received_tpc);
        msg_connect(parts.receiver, port::blocks, own_ports(*this), port::blocks);
        msg_connect(own_ports(*this), port::target, parts.generator, port::target);
        msg_connect(parts.receiver, port::sir, own_ports(*this), port::sir);
        msg_connect(own_ports(*this), port::set_sir, parts.generator, port::sir);
        if (!decoder)
            return;
        msg_connect(parts.receiver, port::received_tpc, decoder, port::received_tpc);
        msg_connect(own_ports(*this), port::true_feedback, decoder, port::true_feedback);
        msg_connect(own_ports(*this), port::active_set, decoder, port::active_set);
        msg_connect(decoder, port::weights, dpch, port::weights);
        msg_connect(decoder, port::weights, own_ports(*this), port::slots);
    }
};

} // namespace

fdd_node_b::sptr fdd_node_b::make(const fdd_node_b_settings& settings)
{
    return gnuradio::make_block_sptr<fdd_node_b_impl>(node_b_parts(settings));
}

} // namespace gr::utra_pl

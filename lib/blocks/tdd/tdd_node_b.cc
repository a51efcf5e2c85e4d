// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/own_ports.h"
#include "tdd/air/cell_plan.h"

#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/joint_detector.h>
#include <gnuradio/utra_pl/slot_framer.h>
#include <gnuradio/utra_pl/sync_ul_detector.h>
#include <gnuradio/utra_pl/tdd_downlink_transmitter.h>
#include <gnuradio/utra_pl/tdd_node_b.h>
#include <gnuradio/utra_pl/tdd_node_b_dpch.h>
#include <gnuradio/utra_pl/tdd_rach_receiver.h>
#include <gnuradio/utra_pl/tdd_rach_responder.h>

namespace gr::utra_pl {
namespace {

/// They are made before the station, which must not throw while it is being built.
struct tdd_node_b_parts {
    explicit tdd_node_b_parts(const tdd_node_b_settings& s)
        : transmitter(tdd_downlink_transmitter::make(s.cell, s.downlink)),
          signatures(sync_ul_detector::make({ s.cell.cell_parameter / tdd::cells_in_group,
                                              s.cell.sync_ul_table,
                                              s.antennas,
                                              s.sync_ul_pfa,
                                              s.early_chips,
                                              s.late_chips })),
          signature_framer(slot_framer::make(sync_ul_framing(), s.antennas)),
          traffic_framer(slot_framer::make(joint_framing(s.cell, tdd_direction::uplink),
                                           s.antennas)),
          detector(joint_detector::make(s.cell, tdd_direction::uplink, s.antennas)),
          receiver(tdd_rach_receiver::make(s.cell)),
          responder(tdd_rach_responder::make(s.cell)),
          dpch(s.cell.connections.empty()
                   ? nullptr
                   : tdd_node_b_dpch::make(s.cell, s.downlink.seed))
    {
        for (int antenna = 0; antenna < s.antennas; ++antenna)
            fronts.push_back(front_end::make({ tdd::sample_rate_hz,
                                               0,
                                               s.downlink.start_chip_time,
                                               tdd::chip_rate_hz }));
    }

    tdd_downlink_transmitter::sptr transmitter;
    sync_ul_detector::sptr signatures;
    slot_framer::sptr signature_framer;
    slot_framer::sptr traffic_framer;
    joint_detector::sptr detector;
    tdd_rach_receiver::sptr receiver;
    tdd_rach_responder::sptr responder;
    tdd_node_b_dpch::sptr dpch;
    std::vector<front_end::sptr> fronts;
};

class tdd_node_b_impl : public tdd_node_b, private tdd_node_b_parts
{
public:
    tdd_node_b_impl(tdd_node_b_parts parts, int tx_antennas)
        : gr::hier_block2("tdd_node_b",
                          complex_streams(size_of(parts.fronts)),
                          complex_streams(tx_antennas)),
          tdd_node_b_parts(std::move(parts))
    {
        for (const pmt::pmt_t& input : { port::data, port::clock })
            message_port_register_hier_in(input);
        for (const pmt::pmt_t& output :
             { port::events, port::pdus, port::received, port::slots })
            message_port_register_hier_out(output);
        for (int antenna = 0; antenna < tx_antennas; ++antenna)
            connect(transmitter, antenna, self(), antenna);
        for (int antenna = 0; antenna < size_of(fronts); ++antenna)
            connect_antenna(antenna);
        connect_access();
        if (dpch)
            connect_dedicated();
    }

    void set_sir_target_db(double sir_target_db) override
    {
        if (dpch)
            dpch->set_sir_target_db(sir_target_db);
    }

    void set_sync_ul_pfa(double pfa) override { signatures->set_pfa(pfa); }

    uint64_t late_commands() const override { return transmitter->late_commands(); }

private:
    void connect_antenna(int antenna)
    {
        connect(self(), antenna, fronts[antenna], 0);
        connect(fronts[antenna], 0, signature_framer, antenna);
        connect(signature_framer, antenna, signatures, antenna);
        connect(fronts[antenna], 0, traffic_framer, antenna);
        connect(traffic_framer, antenna, detector, antenna);
    }

    void connect_access()
    {
        msg_connect(signatures, port::arrivals, responder, port::arrivals);
        msg_connect(detector, port::received_bursts, receiver, port::received_bursts);
        msg_connect(receiver, port::messages, responder, port::messages);
        msg_connect(responder, port::answers, transmitter, port::answers);
        msg_connect(own_ports(*this), port::clock, transmitter, port::clock);
        msg_connect(receiver, port::pdus, own_ports(*this), port::pdus);
        msg_connect(signatures, port::events, own_ports(*this), port::events);
        msg_connect(responder, port::events, own_ports(*this), port::events);
        msg_connect(receiver, port::events, own_ports(*this), port::events);
        msg_connect(transmitter, port::slots, own_ports(*this), port::slots);
    }

    void connect_dedicated()
    {
        msg_connect(detector, port::received_bursts, dpch, port::received_bursts);
        msg_connect(responder, port::answers, dpch, port::answers);
        msg_connect(dpch, port::bursts, transmitter, port::bursts);
        msg_connect(own_ports(*this), port::data, dpch, port::data);
        msg_connect(dpch, port::pdus, own_ports(*this), port::received);
        msg_connect(dpch, port::events, own_ports(*this), port::events);
        msg_connect(dpch, port::slots, own_ports(*this), port::slots);
    }
};

} // namespace

tdd_node_b::sptr tdd_node_b::make(const tdd_node_b_settings& settings)
{
    const tdd::cell_plan plan(settings.cell, "tdd_node_b");
    return gnuradio::make_block_sptr<tdd_node_b_impl>(tdd_node_b_parts(settings),
                                                      plan.antennas());
}

} // namespace gr::utra_pl

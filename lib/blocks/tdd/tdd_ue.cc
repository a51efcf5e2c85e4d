// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/own_ports.h"
#include "tdd/air/cell_plan.h"

#include <gnuradio/utra_pl/dwpts_search.h>
#include <gnuradio/utra_pl/fpach_detector.h>
#include <gnuradio/utra_pl/front_end.h>
#include <gnuradio/utra_pl/joint_detector.h>
#include <gnuradio/utra_pl/slot_framer.h>
#include <gnuradio/utra_pl/tdd_rach_controller.h>
#include <gnuradio/utra_pl/tdd_ue.h>
#include <gnuradio/utra_pl/tdd_ue_dpch.h>
#include <gnuradio/utra_pl/tdd_uplink_transmitter.h>

namespace gr::utra_pl {
namespace {

/// They are made before the station, which must not throw while it is being built.
struct tdd_ue_parts {
    explicit tdd_ue_parts(const tdd_ue_settings& s)
        : front(front_end::make({ tdd::sample_rate_hz, 0, 0, tdd::chip_rate_hz })),
          search(dwpts_search::make({ s.cell.cell_parameter, 8, 1, s.max_offset_hz })),
          common_framer(slot_framer::make(fpach_framing(s.cell))),
          answers(fpach_detector::make(s.cell)),
          access(tdd_rach_controller::make(s.cell, s.access)),
          transmitter(tdd_uplink_transmitter::make(s.cell, s.loop))
    {
        if (s.cell.connections.empty())
            return;
        traffic_framer =
            slot_framer::make(joint_framing(s.cell, tdd_direction::downlink));
        detector = joint_detector::make(s.cell, tdd_direction::downlink);
        dpch = tdd_ue_dpch::make(s.cell, s.access.max_power_dbm, s.access.seed);
    }

    front_end::sptr front;
    dwpts_search::sptr search;
    slot_framer::sptr common_framer;
    fpach_detector::sptr answers;
    tdd_rach_controller::sptr access;
    tdd_uplink_transmitter::sptr transmitter;
    slot_framer::sptr traffic_framer;
    joint_detector::sptr detector;
    tdd_ue_dpch::sptr dpch;
};

class tdd_ue_impl : public tdd_ue, private tdd_ue_parts
{
public:
    explicit tdd_ue_impl(tdd_ue_parts parts)
        : gr::hier_block2("tdd_ue", complex_streams(1), complex_streams(1)),
          tdd_ue_parts(std::move(parts))
    {
        for (const pmt::pmt_t& input : { port::request, port::data, port::clock })
            message_port_register_hier_in(input);
        for (const pmt::pmt_t& output : { port::events, port::received, port::slots })
            message_port_register_hier_out(output);
        connect_access();
        if (dpch)
            connect_dedicated();
    }

    void request(const std::vector<uint8_t>& payload, int service_class) override
    {
        access->request(payload, service_class);
    }

    void set_sir_target_db(double sir_target_db) override
    {
        if (dpch)
            dpch->set_sir_target_db(sir_target_db);
    }

    uint64_t late_commands() const override { return transmitter->late_commands(); }

private:
    void connect_access()
    {
        connect(self(), 0, front, 0);
        connect(front, 0, search, 0);
        connect(search, 0, common_framer, 0);
        connect(common_framer, 0, answers, 0);
        connect(transmitter, 0, self(), 0);
        msg_connect(answers, port::answers, access, port::answers);
        msg_connect(access, port::commands, transmitter, port::commands);
        msg_connect(search, port::sync, transmitter, port::sync);
        msg_connect(own_ports(*this), port::clock, transmitter, port::clock);
        msg_connect(own_ports(*this), port::request, access, port::request);
        msg_connect(search, port::events, own_ports(*this), port::events);
        msg_connect(access, port::events, own_ports(*this), port::events);
        msg_connect(transmitter, port::slots, own_ports(*this), port::slots);
    }

    void connect_dedicated()
    {
        connect(search, 0, traffic_framer, 0);
        connect(traffic_framer, 0, detector, 0);
        msg_connect(detector, port::received_bursts, dpch, port::received_bursts);
        msg_connect(access, port::connection, dpch, port::connection);
        msg_connect(dpch, port::bursts, transmitter, port::bursts);
        msg_connect(own_ports(*this), port::data, dpch, port::data);
        msg_connect(dpch, port::pdus, own_ports(*this), port::received);
        msg_connect(dpch, port::events, own_ports(*this), port::events);
        msg_connect(dpch, port::slots, own_ports(*this), port::slots);
    }
};

} // namespace

tdd_ue::sptr tdd_ue::make(const tdd_ue_settings& settings)
{
    const tdd::cell_plan checked(settings.cell, "tdd_ue");
    return gnuradio::make_block_sptr<tdd_ue_impl>(tdd_ue_parts(settings));
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/cctrch_reader.h"
#include "tdd/air/cctrch_sender.h"
#include "tdd/procedure/association.h"
#include "tdd/procedure/connection_step.h"
#include "tdd/procedure/downlink_power.h"
#include "tdd/procedure/uplink_timing.h"

namespace gr::utra_pl::tdd {

/// A Node B's end of a connection.
class node_b_connection
{
public:
    node_b_connection(const cell_plan& plan, int index, uint64_t seed);

    /// Throws std::invalid_argument if the block cannot be sent.
    void queue(int channel, const byte_vector& payload)
    {
        d_sender.queue(channel, payload);
    }

    void set_sir_target_db(double target_db);

    /// The bursts of the result are for the sub-frame cell_plan::command_lag() later.
    connection_step step(subframe_t subframe, const received_bursts& received);

private:
    std::vector<burst> send(subframe_t subframe,
                            const std::vector<loop_decision>& decisions);

    tdd_connection d_settings;
    double d_pccpch_power_dbm;
    int d_command_lag;
    association d_association;

    std::vector<cctrch_reader> d_readers;
    std::vector<sir_target> d_targets;    ///< by CCTrCH
    std::vector<timing_leader> d_timings; ///< by slot

    cctrch_sender d_sender;
    downlink_power d_power;
};

} // namespace gr::utra_pl::tdd

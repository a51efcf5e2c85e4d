// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd/procedure/node_b_connection.h"

#include <functional>

namespace gr::utra_pl::tdd {

node_b_connection::node_b_connection(const cell_plan& plan, int index, uint64_t seed)
    : d_settings(plan.cell().connections[index]),
      d_pccpch_power_dbm(plan.cell().pccpch_power_dbm),
      d_command_lag(plan.command_lag()),
      d_association(d_settings),
      d_readers(d_settings.uplink.begin(), d_settings.uplink.end()),
      d_targets(d_settings.uplink.size(), sir_target(d_settings.uplink_power.loop)),
      d_timings(slot_count, timing_leader(d_settings, plan.cell().extra_delay_subframes)),
      d_sender(d_settings.downlink, random_source(~seed, index)),
      d_power(d_settings.downlink_power)
{
}

void node_b_connection::set_sir_target_db(double target_db)
{
    for (sir_target& target : d_targets)
        target.set_db(target_db);
}

connection_step node_b_connection::step(subframe_t subframe,
                                        const received_bursts& received)
{
    connection_step result;
    std::vector<cctrch_reader::reading> readings;
    power::soft_tpc tpc; // all of a sub-frame's commands are the same
    for (int c = 0; c < size_of(d_readers); ++c) {
        readings.push_back(d_readers[c].read(subframe, received));
        result.deliver(c, readings[c].blocks);
        d_targets[c].add_blocks(readings[c].blocks);
        for (const command_likelihoods& each : readings[c].fields.tpc)
            tpc += as_tpc(each);
    }
    d_power.obey(tpc.sign());

    for (const association::pair& pair : d_association.pairs()) {
        const received_burst* found = readings[pair.cctrch].bursts[pair.index];
        const std::optional<double> sir_db =
            found != nullptr ? std::optional(found->sir_db()) : std::nullopt;
        const std::optional<double> delay_chips =
            found != nullptr ? found->delay_chips : std::nullopt;
        if (delay_chips)
            d_timings[pair.codes.slot].measure(subframe, *delay_chips);
        const sir_target& target = d_targets[pair.cctrch];
        result.decisions.push_back({ pair.cctrch,
                                     pair.codes.slot,
                                     sir_db,
                                     false,
                                     target.db(),
                                     target.decide(sir_db),
                                     delay_chips });
    }
    result.bursts = send(subframe + d_command_lag, result.decisions);
    return result;
}

std::vector<burst> node_b_connection::send(subframe_t subframe,
                                           const std::vector<loop_decision>& decisions)
{
    const bool heard = std::any_of(
        d_readers.begin(), d_readers.end(), std::mem_fn(&cctrch_reader::heard));
    if (!d_sender.begin(subframe, heard)) {
        d_power.pause();
        return {};
    }
    control_fields<command> fields;
    const int commands = d_sender.command_count();
    for (int position = 0; position < commands; ++position) {
        fields.tpc.push_back(
            decisions[d_association.tpc_pair(subframe, position, commands)].tpc);
        fields.ss.push_back(
            d_timings[d_association.ss_slot(subframe, position, commands)].next(
                subframe));
    }
    std::vector<burst> bursts = d_sender.bursts(fields);
    const double code_dbm = d_pccpch_power_dbm + d_power.send(d_sender.has_data());
    for (burst& each : bursts)
        each.power_dbm = code_dbm + to_db(each.codes.count);
    return bursts;
}

} // namespace gr::utra_pl::tdd

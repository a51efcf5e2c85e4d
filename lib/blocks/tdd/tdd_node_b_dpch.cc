// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tdd/connection_block.h"
#include "blocks/tdd/subframe_join.h"
#include "tdd/procedure/node_b_connection.h"

#include <gnuradio/utra_pl/tdd_node_b_dpch.h>

namespace gr::utra_pl {
namespace {

class tdd_node_b_dpch_impl : public tdd_node_b_dpch, public tdd::connection_block
{
public:
    tdd_node_b_dpch_impl(tdd::cell_plan plan, uint64_t seed)
        : gr::block("tdd_node_b_dpch", no_streams(), no_streams()),
          d_plan(std::move(plan)),
          d_join(0, [this](auto... arguments) { step(arguments...); }),
          d_seed(seed)
    {
        for (int index = 0; index < size_of(d_plan.cell().connections); ++index)
            d_connections.emplace_back(d_plan, index, seed);
        listen(port::received_bursts, feed::drives, [this](const fields& message) {
            d_join.add_leading(message, [&] {
                return read_received_bursts(message, d_plan, tdd_direction::uplink);
            });
        });
        listen(port::answers, feed::drives, [this](const fields& message) {
            d_join.add_other(message,
                             [&] { return tdd::read_answers(message, d_plan.access()); });
        });
        listen(port::data, feed::optional, [this](const fields& message) {
            const user_block block = read_data(message);
            checker("a data block")
                .range("connection", block.connection, 0, size_of(d_connections) - 1);
            d_connections[block.connection].queue(block.channel, block.payload);
        });
    }

    void set_sir_target_db(double sir_target_db) override { keep_target(sir_target_db); }

private:
    void step(tdd::subframe_t subframe,
              const tdd::received_bursts& received,
              const std::optional<tdd::access_answers>& answers)
    {
        const tdd::connection_set was_open =
            std::exchange(d_open, answers ? answers->open : d_open);
        std::vector<tdd::burst> bursts;
        for (int index = 0; index < size_of(d_connections); ++index) {
            if (was_open[index] && !d_open[index]) {
                d_connections[index] = tdd::node_b_connection(d_plan, index, d_seed);
                announce_failure(subframe, index);
            }
            if (!d_open[index])
                continue;
            if (const auto target_db = kept_target_db())
                d_connections[index].set_sir_target_db(*target_db);
            const tdd::connection_step result =
                d_connections[index].step(subframe, received);
            bursts.insert(bursts.end(), result.bursts.begin(), result.bursts.end());
            announce(subframe, index, result);
        }
        publish(port::bursts, bursts_message(subframe + d_plan.command_lag(), bursts));
    }

    tdd::cell_plan d_plan;
    tdd::subframe_join<tdd::received_bursts, tdd::access_answers> d_join;
    uint64_t d_seed;
    tdd::connection_set d_open;
    std::vector<tdd::node_b_connection> d_connections;
};

} // namespace

tdd_node_b_dpch::sptr tdd_node_b_dpch::make(const tdd_cell& cell, uint64_t seed)
{
    return gnuradio::make_block_sptr<tdd_node_b_dpch_impl>(
        tdd::plan_with_connections(cell, "tdd_node_b_dpch"), seed);
}

} // namespace gr::utra_pl

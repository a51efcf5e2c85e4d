// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tdd/connection_block.h"
#include "blocks/tdd/subframe_join.h"
#include "tdd/procedure/ue_connection.h"

#include <gnuradio/utra_pl/tdd_ue_dpch.h>

namespace gr::utra_pl {
namespace {

/// Before there is a connection.
constexpr size_t max_early_blocks = 4096;

class tdd_ue_dpch_impl : public tdd_ue_dpch, public tdd::connection_block
{
public:
    tdd_ue_dpch_impl(tdd::cell_plan plan, double max_power_dbm, uint64_t seed)
        : gr::block("tdd_ue_dpch", no_streams(), no_streams()),
          d_plan(std::move(plan)),
          d_max_power_dbm(max_power_dbm),
          d_seed(seed),
          d_join(0, [this](auto... arguments) { step(arguments...); })
    {
        listen(port::received_bursts, feed::drives, [this](const fields& message) {
            d_join.add_leading(message, [&] {
                return read_received_bursts(message, d_plan, tdd_direction::downlink);
            });
        });
        listen(port::connection, feed::drives, [this](const fields& message) {
            d_join.add_other(message, [&] {
                return tdd::read_connection(message, size_of(d_plan.cell().connections));
            });
        });
        listen(port::data, feed::optional, [this](const fields& message) {
            queue(read_data(message));
        });
    }

    void set_sir_target_db(double sir_target_db) override { keep_target(sir_target_db); }

private:
    void queue(const user_block& block)
    {
        if (d_connection)
            d_connection->queue(block.cctrch, block.channel, block.payload);
        else if (d_early_blocks.size() < max_early_blocks)
            d_early_blocks.push_back(block);
        else
            throw std::invalid_argument("too many blocks are waiting for a connection");
    }

    /// A UE that has a connection has no use for another.
    void follow(const tdd::link_state& link)
    {
        d_path_loss_db = link.path_loss_db;
        if (d_connection || !link.connection)
            return;
        d_index = *link.connection;
        d_connection.emplace(
            d_plan, *link.connection, d_max_power_dbm, link.advance_chips, d_seed);
        for (const user_block& block : std::exchange(d_early_blocks, {})) {
            try {
                queue(block);
            } catch (const std::invalid_argument& error) {
                d_logger->warn("dropped a message on 'data': {:s}", error.what());
            }
        }
    }

    void step(tdd::subframe_t subframe,
              const tdd::received_bursts& received,
              const std::optional<tdd::link_state>& link)
    {
        const bool cell_was_lost =
            std::exchange(d_last_subframe, subframe) != subframe - 1;
        if (d_connection && (cell_was_lost || d_connection->has_failed())) {
            d_connection.reset();
            announce_failure(subframe, d_index);
        }
        if (link)
            follow(*link);
        tdd::connection_step result;
        if (d_connection) {
            if (const auto target_db = kept_target_db())
                d_connection->set_sir_target_db(*target_db);
            result = d_connection->step(subframe, received, d_path_loss_db);
        }
        publish(port::bursts,
                bursts_message(subframe + 1 + d_plan.cell().extra_delay_subframes,
                               result.bursts));
        announce(subframe, d_index, result);
    }

    tdd::cell_plan d_plan;
    double d_max_power_dbm;
    uint64_t d_seed;
    tdd::subframe_join<tdd::received_bursts, tdd::link_state> d_join;
    tdd::subframe_t d_last_subframe = 0;
    double d_path_loss_db = 0;
    int d_index = 0;
    std::optional<tdd::ue_connection> d_connection;
    std::vector<user_block> d_early_blocks;
};

} // namespace

tdd_ue_dpch::sptr
tdd_ue_dpch::make(const tdd_cell& cell, double max_power_dbm, uint64_t seed)
{
    checker("tdd_ue_dpch").range("max_power_dbm", max_power_dbm, -50, 33);
    return gnuradio::make_block_sptr<tdd_ue_dpch_impl>(
        tdd::plan_with_connections(cell, "tdd_ue_dpch"), max_power_dbm, seed);
}

} // namespace gr::utra_pl

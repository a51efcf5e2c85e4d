// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/transport.h"
#include "power/target_controller.h"
#include "power/tpc.h"
#include "tdd/air/cctrch_format.h"

namespace gr::utra_pl::tdd {

/// The SIR that one CCTrCH's receiver asks for, with the outer loop if there is one.
class sir_target
{
public:
    explicit sir_target(const tdd_power_loop& loop) : d_bler_target(loop.bler_target)
    {
        set_db(loop.sir_target_db);
    }

    double db() const { return d_outer ? d_outer->target_db() : d_fixed_db; }

    /// A new value starts the outer loop again from there.
    void set_db(double target_db)
    {
        if (std::exchange(d_fixed_db, target_db) != target_db && d_bler_target)
            d_outer.emplace(power::outer_loop_from(*d_bler_target, target_db));
    }

    /// The first transport channel leads the outer loop.
    void add_blocks(const std::vector<coding::transport_block>& blocks)
    {
        for (const coding::transport_block& block : blocks)
            if (d_outer && block.channel == 0)
                d_outer->add_block(block.crc_ok);
    }

    /// With nothing to measure, it asks for more.
    command decide(std::optional<double> sir_db) const
    {
        return sir_db && power::decide_tpc(*sir_db, db()) == power::tpc_bit::down
                   ? command::down
                   : command::up;
    }

private:
    std::optional<double> d_bler_target;
    double d_fixed_db = NAN;
    std::optional<power::target_controller> d_outer;
};

constexpr int sign_of(command value) { return static_cast<int>(value) - 1; }

inline power::soft_tpc as_tpc(const command_likelihoods& likelihoods)
{
    return { likelihoods[static_cast<int>(command::up)] -
             likelihoods[static_cast<int>(command::down)] };
}

} // namespace gr::utra_pl::tdd

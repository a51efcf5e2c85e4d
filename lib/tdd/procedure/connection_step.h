// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/procedure/sir_target.h"

namespace gr::utra_pl::tdd {

struct delivered_block : coding::transport_block {
    int cctrch = 0;
};

/// One decision of an inner loop.
struct loop_decision {
    int cctrch = 0;
    int slot = 0;
    std::optional<double> sir_db;
    bool is_virtual = false;
    double target_db = 0;
    command tpc = command::up;
    std::optional<double> delay_chips;
};

/// What one end of a connection makes of one received sub-frame.
struct connection_step {
    std::vector<burst> bursts; ///< to send next
    std::vector<delivered_block> blocks;
    std::vector<loop_decision> decisions;

    void deliver(int cctrch, const std::vector<coding::transport_block>& decoded)
    {
        for (const coding::transport_block& block : decoded)
            blocks.push_back({ block, cctrch });
    }
};

} // namespace gr::utra_pl::tdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::utra_pl::tdd {

/// The SIR that a UE holds against its target: measured, or in a pause the virtual one of
/// TS 25.224 annex A.1, and under TSTD the mean of annex A.3.
class downlink_sir
{
public:
    /// `last_weight` is w1, or 0 without TSTD.
    explicit downlink_sir(double last_weight) : d_last_weight(last_weight) {}

    /// The RSCP includes the spreading gain, and is unset in a pause. The result is unset
    /// until there has been one.
    std::optional<double>
    next(std::optional<double> rscp_dbm, double iscp_dbm, double path_loss_db)
    {
        d_paused = !rscp_dbm;
        if (rscp_dbm)
            d_sent_dbm = *rscp_dbm + path_loss_db;
        if (!d_sent_dbm)
            return std::nullopt;
        const double now_db = *d_sent_dbm - path_loss_db - iscp_dbm;
        const double last_db = d_last_db.value_or(now_db);
        d_last_db = now_db;
        return d_last_weight * last_db + (1 - d_last_weight) * now_db;
    }

    /// The command that followed from next() has been transmitted.
    void add_command(double step_db)
    {
        if (d_paused && d_sent_dbm)
            *d_sent_dbm += step_db;
    }

private:
    double d_last_weight;
    bool d_paused = false;
    std::optional<double> d_sent_dbm; ///< RSCP0 + L0 + the sum of TPC(k)
    std::optional<double> d_last_db;
};

} // namespace gr::utra_pl::tdd

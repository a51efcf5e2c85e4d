// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::utra_pl::power {

/// The transmit power that arrives at `target_dbm` (TS 25.331 8.5.7).
constexpr double open_loop_power_dbm(double path_loss_db, double target_dbm)
{
    return path_loss_db + target_dbm;
}

/// The transmit power that arrives `target_db` over the interference, if the path loses
/// as much as it did for a beacon on the other link (UMTS XX.07 4.1.3).
constexpr double open_loop_power_dbm(double beacon_sent_dbm,
                                     double beacon_received_dbm,
                                     double interference_dbm,
                                     double target_db)
{
    return open_loop_power_dbm(beacon_sent_dbm - beacon_received_dbm,
                               interference_dbm + target_db);
}

} // namespace gr::utra_pl::power

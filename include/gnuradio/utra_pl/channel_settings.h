// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::utra_pl {

/// Samples of mean power 1 stand for 0 dBm.
struct channel_settings {
    std::string profile = "static";  ///< one of channel_profiles()
    std::optional<double> speed_kmh; ///< 0..500; unset: the profile's own
    double path_loss_db = 0;         ///< -100..200
    std::optional<double> noise_dbm; ///< in a band of chip_rate_hz; unset: no noise
    double delay_chips = 0;          ///< of the first path; 0..100000
    double cfo_hz = 0;               ///< within half the sample rate
    int tx_antennas = 1;             ///< 1 or 2
    int rx_antennas = 1;             ///< 1 or 2
    double carrier_hz = 2.14e9;      ///< sets the Doppler shift; 1e8..6e9
    double sample_rate_hz = 7.68e6;  ///< 2..16 times the chip rate
    double chip_rate_hz = 3.84e6;    ///< 1.28e6 or 3.84e6
    uint64_t seed = 1;
    /// How fast the ends move apart, -500..500. It changes the delay alone.
    double radial_speed_kmh = 0;
};

UTRA_PL_API std::vector<std::string> channel_profiles();

} // namespace gr::utra_pl

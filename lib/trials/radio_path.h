// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"
#include <gnuradio/utra_pl/channel_settings.h>

/// Monte Carlo trials of the receivers over real waveforms, for `utra_pl curves`, the
/// tests and the benchmarks. The noise has a power of 1.

namespace gr::utra_pl::trials {

struct conditions {
    std::string profile = "static";
    int antennas = 1;
    double ec_n0_db = 0;
    double cfo_hz = 0;
};

/// Of an FDD uplink.
channel_settings uplink_channel(const conditions& c, double delay_chips, uint64_t seed);

/// What the antennas put out behind the matched filter, for samples sent over a channel.
std::vector<cf32_vector> receive_samples(const cf32_vector& sent,
                                         const channel_settings& settings);

/// The same for chips. Sample 2 * lead_chips is the centre of the first, if the delay is
/// 0.
std::vector<cf32_vector> receive_chips(const std::vector<cf32>& chips,
                                       const channel_settings& settings,
                                       int lead_chips,
                                       int total_chips);

inline std::array<const cf32*, 2> pointers_to(const std::vector<cf32_vector>& antennas,
                                              int first = 0)
{
    return { antennas.front().data() + first, antennas.back().data() + first };
}

} // namespace gr::utra_pl::trials

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "trials/radio_path.h"

/// FDD random access. Each function counts what went wrong in so many trials.

namespace gr::utra_pl::trials {

constexpr int prach_code = 5856;

/// A preamble counts as found with its signature, within half a chip of a path. A `plain`
/// detector tests one path at one frequency.
UTRA_PL_API int
missed_preambles(const conditions& c, int trials, uint64_t seed, bool plain = false);

/// Adds a preamble, without noise, to each antenna's packet.
void add_preamble(std::vector<cf32_vector>& packets,
                  int signature,
                  double delay_chips,
                  const conditions& c,
                  uint64_t seed = 1,
                  int code = prach_code);

/// What can be added to the noise without raising false alarms.
enum class disturbance {
    none,
    dc_offset,      ///< 10 dB over the noise
    level_jump,     ///< of up to 80 dB
    preamble,       ///< at 0 dB
    faded_preamble, ///< at 20 dB, in case 3, 300 Hz off
    other_cell,     ///< a preamble with another code, at 10 dB
    faded_other_cell,
};

/// On the 15 signatures that no disturbance uses.
UTRA_PL_API int
false_preambles(disturbance added, int antennas, double pfa, int trials, uint64_t seed);

/// Of 168 bits in 20 ms. The receiver is given a delay with the error that a preamble at
/// its threshold has.
UTRA_PL_API int lost_messages(conditions c, double eb_n0_db, int trials, uint64_t seed);

struct indicator_errors {
    int missed = 0;
    int false_alarms = 0; ///< on the 15 other signatures
};

/// The static test of TS 25.101 8.13, at Ior/Ioc -1 dB and a Pfa of 1e-3.
UTRA_PL_API indicator_errors wrong_indicators(double aich_ec_ior_db,
                                              int trials,
                                              uint64_t seed);

} // namespace gr::utra_pl::trials

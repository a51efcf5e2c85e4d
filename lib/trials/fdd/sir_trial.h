// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "trials/radio_path.h"

namespace gr::utra_pl::trials {

/// An uplink DPCCH of slot format 0 and a power of 1, whose other bits are all "1".
std::vector<cf32> dpcch_chips(int scrambling_code, int slots);

/// The SIR that power control is given in each of so many slots, over the true one, in a
/// static channel. The receiver has found the path by then.
UTRA_PL_API std::vector<double>
sir_ratios(double sir_db, int antennas, int slots, uint64_t seed);

} // namespace gr::utra_pl::trials

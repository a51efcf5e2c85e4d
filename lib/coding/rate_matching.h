// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/bit_map.h"

/// Rate matching of convolutionally coded bits (TS 25.212 4.2.7).
namespace gr::utra_pl::coding {

/// Repeats or punctures `in_bits` to `out_bits` (4.2.7.5).
bit_map rate_matching(int in_bits, int out_bits, int e_ini);

/// The uplink's e_ini, which spreads the pattern over the frames of a TTI (4.2.7.1.2.1).
int uplink_e_ini(int in_bits, int out_bits, int frames, int frame);

} // namespace gr::utra_pl::coding

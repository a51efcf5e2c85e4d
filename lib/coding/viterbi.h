// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::utra_pl::coding {

constexpr int trellis_states = 256;

/// Finds the best path of `steps` inputs from state 0 to state 0.
///
/// A state holds the last 8 inputs, the newest in bit 0. signs[g * 128 + s] is output g,
/// as +1 or -1, for input 0 in state s < 128. Every generator must tap both its newest
/// and its oldest input, which makes the other branches of a butterfly follow.
void viterbi(
    const float* soft, const float* signs, int outputs, uint8_t* bits, int steps);

} // namespace gr::utra_pl::coding

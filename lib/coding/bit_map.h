// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

/// Interleaving and rate matching only move, repeat and drop bits. Each is written once,
/// as a map that the transmitter gathers through and the receiver scatters through.
namespace gr::utra_pl::coding {

/// For each output bit, the input bit that it carries, or no_bit.
using bit_map = std::vector<int>;

/// Marks an output that carries nothing: padding, or DTX.
constexpr int no_bit = -1;

/// first, first + 1, ... for `count` bits.
bit_map consecutive_bits(int count, int first = 0);

/// The map of `first` followed by `second`.
bit_map chain(const bit_map& first, const bit_map& second);

/// The values to send: +1, -1, or 0 for no_bit.
soft_vector gather(const bit_vector& bits, const bit_map& map);

/// Adds each received value to the bit that it carries.
void scatter(const float* received, const bit_map& map, soft_vector& soft);

} // namespace gr::utra_pl::coding

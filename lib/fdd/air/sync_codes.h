// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

namespace gr::utra_pl::fdd {

/// The primary synchronisation code is 16 copies of the inner sequence, with the outer
/// sequence's signs (TS 25.213 5.2.3.1).
using sync_factor = std::array<int8_t, 16>;
constexpr sync_factor psc_inner{ 1, 1, 1, 1, 1, 1, -1, -1, 1, -1, 1, -1, 1, -1, -1, 1 };
constexpr sync_factor psc_outer{ 1, 1, 1, -1, -1, 1, -1, -1, 1, 1, 1, -1, 1, -1, 1, 1 };

/// For each slot, the secondary code's number less 1.
using secondary_sequence = std::array<uint8_t, 15>;
secondary_sequence secondary_sequence_of(int group);

} // namespace gr::utra_pl::fdd

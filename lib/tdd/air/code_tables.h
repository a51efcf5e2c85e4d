// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

/// Chips as bits, the first on top; 1 stands for +1 and 0 for -1.

namespace gr::utra_pl::tdd {

using long_code = std::array<uint64_t, 2>;

extern const std::array<uint64_t, 32> sync_dl_table;     ///< TS 25.223 AA.1
extern const std::array<long_code, 128> midamble_table;  ///< TS 25.221 AA.1
extern const std::array<uint16_t, 128> scrambling_table; ///< TS 25.223 annex A

} // namespace gr::utra_pl::tdd

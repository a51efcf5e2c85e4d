// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>

#include <complex>
#include <string>
#include <vector>

/// The codes of 1.28 Mcps TDD, as complex chips of size 1. A number out of range throws
/// std::invalid_argument.

namespace gr::utra_pl::tdd {

using code_chips = std::vector<std::complex<float>>;

/// The 64 chips of code group 0..31 (TS 25.223 8.1).
UTRA_PL_API code_chips sync_dl_code(int group);

/// A group's 8 signatures of 128 chips (TS 25.223 8.2), from the file `table`. Without a
/// file they are a substitute, which does not work with real equipment.
UTRA_PL_API std::vector<code_chips> sync_ul_codes(int group,
                                                  const std::string& table = "");

/// The 128 chips of cell parameter 0..127 (TS 25.221 5A.2.3).
UTRA_PL_API code_chips basic_midamble(int cell_parameter);

/// The 144 chips of m(shift), one of K = `shifts`.
UTRA_PL_API code_chips midamble(int cell_parameter, int shifts, int shift);

/// 16 chips (TS 25.223 6.4).
UTRA_PL_API code_chips scrambling_code(int cell_parameter);

/// One 16-chip period of a channelisation code, counted from 1, times its multiplier and
/// the scrambling code (TS 25.223 6.2 to 6.5).
UTRA_PL_API code_chips spreading_code(int cell_parameter, int spreading_factor, int code);

/// UL_pos: which of `targets` uplink slots an SS command controls, or which pair of slot
/// and CCTrCH a TPC command does. It is number `position` of the sub-frame's `commands`
/// (TS 25.221 5A.2.2.2, 5A.2.2.3).
UTRA_PL_API int
controlled_position(int subframe, int position, int commands, int targets);

} // namespace gr::utra_pl::tdd

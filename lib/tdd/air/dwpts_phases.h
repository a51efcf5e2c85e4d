// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/timing.h"

namespace gr::utra_pl::tdd {

constexpr int pattern_subframes = 4;

/// The SYNC-DL's phase against midamble m(1) (TS 25.223 8.1.1). The pattern S1 says that
/// a P-CCPCH follows in the next four sub-frames, and S2 that none does.
inline cf32 dwpts_phase(bool pccpch_follows, subframe_t subframe)
{
    constexpr std::array<int, pattern_subframes> s1_degrees{ 135, 45, 225, 135 };
    constexpr std::array<int, pattern_subframes> s2_degrees{ 315, 225, 315, 45 };
    return phasor_of_turns((pccpch_follows
                                ? s1_degrees
                                : s2_degrees)[floor_mod(subframe, pattern_subframes)] /
                           360.0);
}

/// From the centre of TS0's midamble to that of the SYNC-DL.
constexpr int phase_span_chips =
    sync_dl_chip + sync_dl_chips / 2 - field_chips - midamble_chips / 2;

} // namespace gr::utra_pl::tdd

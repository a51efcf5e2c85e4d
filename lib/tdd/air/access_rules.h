// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/timing.h"

#include <gnuradio/utra_pl/tdd_cell.h>

/// The rules of TS 25.224 5.6.3 that both ends follow.

namespace gr::utra_pl::tdd {

inline int fpach_of_signature(const tdd_access& access, int signature)
{
    return signature % size_of(access.fpachs);
}

/// n_RACH, the PRACH that an acknowledgement in this sub-frame gives out. Unset if the
/// FPACH is not sent in it.
inline std::optional<int> prach_given_in(const tdd_fpach& fpach, subframe_t subframe)
{
    const int prach = floor_mod(subframe, fpach.message_subframes);
    return prach < size_of(fpach.prachs) ? std::optional(prach) : std::nullopt;
}

/// Step 7 b: the message's first sub-frame.
inline subframe_t message_start(const tdd_fpach& fpach, subframe_t acknowledged)
{
    return acknowledged + 2 +
           (fpach.message_subframes > 1 ? floor_mod(acknowledged, 2) : 0);
}

} // namespace gr::utra_pl::tdd

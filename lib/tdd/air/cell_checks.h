// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checker.h"

#include <gnuradio/utra_pl/tdd_cell.h>

namespace gr::utra_pl::tdd {

/// Of every setting but the codes.
void check_ranges(const tdd_cell& cell, const checker& check);

/// That the blocks fit their codes, which must be valid.
void check_capacities(const tdd_cell& cell, const checker& check);

} // namespace gr::utra_pl::tdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/burst.h"

/// Bits to symbols and back (TS 25.223 5.2.1.1, 5A.2.2).

namespace gr::utra_pl::tdd {

constexpr int bits_per_symbol(tdd_modulation modulation)
{
    return modulation == tdd_modulation::qpsk ? 2 : 3;
}

/// `word` has the symbol's first bit on top.
cf32 symbol_of(tdd_modulation modulation, int word);

/// A negative value is the bit 1.
symbol_vector modulate(tdd_modulation modulation, const soft_vector& values);

/// The bits' log-likelihood ratios, positive for 0.
soft_vector demodulate(tdd_modulation modulation, const received_burst& received);

} // namespace gr::utra_pl::tdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/filter_bank.h"

namespace gr::utra_pl::dsp {

/// Turns chips into root-raised-cosine pulses at 2 samples a chip, of the same power.
class pulse_shaper
{
public:
    /// shape() reads this many chips before chips[0], and after chips[count - 1].
    static constexpr int margin_chips = transmit_half_chips + 1;

    /// Writes 2 * count samples. The first lies `fraction` (0..1) of a chip after the
    /// centre of chips[0].
    void shape(const cf32* chips, double fraction, cf32* samples, int count)
    {
        const int total = count + 2 * margin_chips;
        d_impulses.resize(2 * total);
        for (int i = 0; i < total; ++i)
            d_impulses[2 * i] = chips[i - margin_chips];
        transmit_pulse().filter(
            &d_impulses[2 * margin_chips], 2 * fraction, samples, 2 * count);
    }

private:
    cf32_vector d_impulses; ///< the odd ones stay zero
};

} // namespace gr::utra_pl::dsp

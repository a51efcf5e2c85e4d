// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

namespace gr::utra_pl::dsp {

/// Correlates with a code whose chips are each 1, j, -1 or -j, using real weights alone.
class quadrature_correlator
{
public:
    explicit quadrature_correlator(const std::vector<cf32>& code);

    /// At whole-chip delays 0..delays-1. It reads the code's length less one beyond them.
    void correlate(const cf32* chips, int delays);

    /// Adds scales[delay] * |correlation|^2 to powers[delay].
    void add_power(const float* scales, float* powers) const { add(-1, scales, powers); }

    /// The same for the code's conjugate, which an inverted spectrum holds.
    void add_conjugate_power(const float* scales, float* powers) const
    {
        add(1, scales, powers);
    }

private:
    struct axis {
        std::vector<int> offsets;
        std::vector<float> signs;
        cf32_vector sums;
    };

    void add(float sign, const float* scales, float* powers) const;

    axis d_real;
    axis d_imaginary;
};

} // namespace gr::utra_pl::dsp

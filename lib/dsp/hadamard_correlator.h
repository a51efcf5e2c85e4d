// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/hadamard_kernels.h"

namespace gr::utra_pl::dsp {

/// Correlates, at many whole-chip delays, with the 16 sequences
/// code[i] * j^i * H(row, i mod 16), where H is the Hadamard matrix and the code is +-1.
///
/// The 16 chip phases are despread once. One Hadamard transform for each delay then
/// gives all 16 rows.
class hadamard_correlator
{
public:
    /// The code's length and `delays` are multiples of 16.
    hadamard_correlator(const std::vector<int8_t>& code, int delays);

    /// Reads the code's length plus `delays` chips.
    void despread(const cf32* chips);

    /// Adds scale[delay] * |correlation|^2 to power[row * row_step + delay].
    void add_power(const float* scale, float* power, int row_step) const;

    cf32 correlation(int row, int delay) const;

private:
    int d_delays;
    int d_input_chips;
    int d_columns;
    std::array<sign_classes, hadamard_size / sign_classes::columns> d_classes;
    std::array<float_vector, 2> d_planes; ///< I and Q, without the factor j^i
    std::array<float_vector, 2> d_sums;   ///< phase p, delay d at p * d_columns + p + d
};

} // namespace gr::utra_pl::dsp

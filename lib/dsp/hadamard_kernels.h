// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

#include <array>

/// The SIMD kernels behind hadamard_correlator.
namespace gr::utra_pl::dsp {

constexpr int hadamard_size = 16;

/// Column counts are multiples of this, which suits every SIMD width.
constexpr int column_multiple = 48;

/// The rows of a matrix of +1 and -1 with 4 columns, sorted by their 16 possible sign
/// patterns. Bit c of a pattern is set where column c is -1.
struct sign_classes {
    static constexpr int columns = 4;
    static constexpr int patterns = 1 << columns;

    std::vector<int> offsets;       ///< 16 times the row number, pattern by pattern
    std::array<int, patterns> ends; ///< where each pattern's rows end in `offsets`
};

/// sums[c * count + x] = sum over rows m of sign(m, c) * plane[16 m + x], for x < count.
///
/// Rows of equal pattern are added first, so one addition serves all four columns.
void signed_row_sums(const float* plane,
                     const sign_classes& classes,
                     float* sums,
                     int count);

/// For d < count, a multiple of 16, transforms the 16 complex values at p * step + d, and
/// adds scale[d] times the power of result s to power[s * power_step + d].
void add_hadamard_power(const float* re,
                        const float* im,
                        int step,
                        const float* scale,
                        float* power,
                        int power_step,
                        int count);

/// re[n] + j im[n] = in[n] * j^-n, for n < count, a multiple of 16.
void derotate_to_planes(const cf32* in, float* re, float* im, int count);

} // namespace gr::utra_pl::dsp

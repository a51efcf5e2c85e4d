// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

/// The SIMD kernels behind the channel.

namespace gr::utra_pl::propagation {

constexpr int kernel_lanes = 16;

/// Sixteen xoshiro128+ generators side by side. Word w of generator g is at 16 w + g.
using noise_state = std::array<uint32_t, 4 * kernel_lanes>;

/// Adds circular Gaussian noise of power amplitude^2, by the Box-Muller transform. Sample
/// i takes two draws of generator i mod 16, on any target. `count` is a multiple of 16.
void add_noise(noise_state& state, float amplitude, cf32* samples, int count);

/// sum[i] += (start + i * slope) * x[i]. `count` is a multiple of 16.
void add_ramped(const cf32* x, cf32 start, cf32 slope, cf32* sum, int count);

struct wave_set {
    static constexpr int count = 32;
    std::array<double, count> re;
    std::array<double, count> im;
};

/// Returns the sum of the waves, and then multiplies each by its step.
cf64 sum_and_turn(wave_set& waves, const wave_set& steps);

} // namespace gr::utra_pl::propagation

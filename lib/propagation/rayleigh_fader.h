// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "propagation/kernels.h"

namespace gr::utra_pl::propagation {

/// A Rayleigh gain of mean power 1 with the classical Doppler spectrum, as a sum of
/// waves from all directions.
class rayleigh_fader
{
public:
    explicit rayleigh_fader(random_source random)
    {
        for (int n = 0; n < wave_count; ++n) {
            // One direction in each sector: even cover, and no two Doppler shifts alike.
            d_cosines[n] = std::cos(pi * (n + random.uniform()) / wave_count);
            set(d_waves,
                n,
                std::polar(1 / std::sqrt(wave_count), 2 * pi * random.uniform()));
        }
        set_doppler(0);
    }

    void set_doppler(double turns_per_step)
    {
        for (int n = 0; n < wave_count; ++n)
            set(d_steps, n, std::polar(1.0, 2 * pi * turns_per_step * d_cosines[n]));
    }

    /// The gain now. Then time moves on one step.
    cf64 next() { return sum_and_turn(d_waves, d_steps); }

private:
    static constexpr int wave_count = wave_set::count;

    static void set(wave_set& waves, int n, cf64 value)
    {
        waves.re[n] = value.real();
        waves.im[n] = value.imag();
    }

    std::array<double, wave_count> d_cosines{};
    wave_set d_waves{};
    wave_set d_steps{};
};

} // namespace gr::utra_pl::propagation

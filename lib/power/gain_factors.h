// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checker.h"
#include "base/types.h"

#include <algorithm>

namespace gr::utra_pl::power {

/// The amplitudes of an uplink's control and data parts, in fifteenths
/// (TS 25.213 4.2.1).
struct gain_factors {
    static constexpr int full = 15;

    int beta_c = full;
    int beta_d = full;

    double ratio() const { return static_cast<double>(beta_d) / beta_c; }

    /// The whole signal's power over the control part's.
    double total_over_control(int data_channels = 1) const
    {
        return 1 + data_channels * ratio() * ratio();
    }
};

inline void validate(const gain_factors& gains, const checker& check)
{
    check.range("beta_c", gains.beta_c, 1, gain_factors::full);
    check.range("beta_d", gains.beta_d, 1, gain_factors::full);
    check.require(std::max(gains.beta_c, gains.beta_d) == gain_factors::full,
                  "one of beta_c and beta_d must be 15");
}

/// The factors for a wanted beta_d / beta_c, rounded in favour of the data
/// (TS 25.214 5.1.2.5.3).
inline gain_factors quantise_gain_ratio(double ratio)
{
    constexpr int full = gain_factors::full;
    constexpr double slack = 1e-9; // keeps an exact fifteenth where it is
    if (ratio > 1)
        return { std::max(static_cast<int>(std::floor(full / ratio + slack)), 1), full };
    return { full, static_cast<int>(std::ceil(full * ratio - slack)) };
}

/// A transport format combination's load: the sum K of rate-matching attribute times
/// bits a frame, and the number L of data channels.
struct tfc_load {
    double weighted_bits;
    int data_channels = 1;
};

/// The amplitude ratio A that keeps the reference's energy for each bit.
inline double
computed_gain_ratio(gain_factors reference, tfc_load reference_load, tfc_load load)
{
    return reference.ratio() *
           std::sqrt(reference_load.data_channels * load.weighted_bits /
                     (load.data_channels * reference_load.weighted_bits));
}

} // namespace gr::utra_pl::power

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/timing.h"

#include <gnuradio/utra_pl/diversity_settings.h>

/// What the two antennas of a diversity cell send (TS 25.211 5.3.1.1 and 5.3.3.1).
namespace gr::utra_pl::fdd {

constexpr auto half_power_gain = static_cast<float>(M_SQRT1_2);

struct antenna_weights {
    cf32 first = 1;
    cf32 second = 0;

    bool operator==(const antenna_weights& other) const
    {
        return first == other.first && second == other.second;
    }
};

constexpr antenna_weights equal_weights{ half_power_gain, half_power_gain };

/// H^H H, where H has a row for each path and a column for each antenna.
struct channel_gram {
    double first = 0;
    double second = 0;
    cf64 cross; ///< the sum of conj(h1) h2

    void operator+=(const channel_gram& other)
    {
        first += other.first;
        second += other.second;
        cross += other.cross;
    }

    /// w^H H^H H w
    double power_with(const antenna_weights& w) const
    {
        return power_of(w.first) * first + power_of(w.second) * second +
               2 * std::real(cf64(std::conj(w.first) * w.second) * cross);
    }
};

constexpr bool has_feedback(tx_diversity mode)
{
    return mode != tx_diversity::none && mode != tx_diversity::sttd;
}
constexpr bool can_be_verified(tx_diversity mode)
{
    return mode == tx_diversity::mode1 || mode == tx_diversity::fb_mode1;
}
constexpr bool has_orthogonal_pilots(tx_diversity mode)
{
    return mode == tx_diversity::sttd || can_be_verified(mode);
}

/// The sign of antenna 2's CPICH in the symbol at `time`. It restarts with each frame.
constexpr float second_cpich_sign(chip_time_t time)
{
    const int symbol = chip_in_frame(time) / symbol_chips % 4;
    return symbol == 0 || symbol == 3 ? 1.0F : -1.0F;
}

/// STTD: while antenna 1 sends a pair of symbols, antenna 2 sends -conj of the second and
/// then conj of the first.
inline cf32 sttd_symbol(cf32 partner, bool first_of_pair)
{
    return first_of_pair ? -std::conj(partner) : std::conj(partner);
}

/// Its inverse, from a symbol matched to antenna 1 and its partner matched to antenna 2.
inline cf32 sttd_combine(cf32 own, cf32 partner, bool first_of_pair)
{
    return own - sttd_symbol(partner, first_of_pair);
}

/// The P-CCPCH's symbols are paired across the slots' borders (unconfirmed), which leaves
/// the last of a frame's 135 to go uncoded on both antennas.
constexpr int pccpch_frame_symbols = frame_slots * (slot_symbols - 1);

} // namespace gr::utra_pl::fdd

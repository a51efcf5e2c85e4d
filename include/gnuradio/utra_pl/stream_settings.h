// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>

#include <cstdint>
#include <optional>

namespace gr::utra_pl {

/// Where slot_framer cuts. Slots start at offset_chips plus multiples of period_chips.
struct framing {
    int period_chips = 2560;
    int offset_chips = 0;
    int lead_chips = 0;      ///< a packet starts this long before its slot
    int packet_chips = 2560; ///< its whole length, lead included
    int padding_chips = 0;   ///< how far a slot may reach past either end of a stream
};

struct front_end_settings {
    double sample_rate_hz = 7.68e6;  ///< of the input; from chip_rate_hz to 61.44e6
    double reference_sample = 0;     ///< an input position, which may be fractional,
    int64_t reference_chip_time = 0; ///< and the chip that is centred there
    double chip_rate_hz = 3.84e6;    ///< 3.84e6 for FDD, or 1.28e6 for TDD
    /// Set: only the samples that these packets need are put out, which saves the work
    /// of filtering the rest.
    std::optional<framing> gate{};
    double offset_hz =
        0; ///< of the carrier, from the input's centre; within half its rate
    bool invert = false; ///< whether to invert the spectrum, after that is taken off
};

/// The packets that a prach_detector with the same settings needs.
UTRA_PL_API framing prach_framing(int window_chips = 256, bool unknown_timing = false);

/// The packets that aich_detector needs.
UTRA_PL_API framing aich_framing();

} // namespace gr::utra_pl

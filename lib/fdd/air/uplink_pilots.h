// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

namespace gr::utra_pl::fdd {

/// Pilot bit `index` of a field of 3..8 bits (TS 25.211 5.2.1.1). The RACH message uses
/// the field of 8.
constexpr int uplink_pilot_bit(int field_bits, int slot, int index)
{
    // The four frame synchronisation words, slot 0 on top.
    constexpr std::array<uint16_t, 4> words{
        0b100011110101100, 0b101001101110000, 0b110001001101011, 0b001010000111011
    };
    // Which word each bit carries; '-' marks a bit that is always 1.
    constexpr std::array<const char*, 6> layouts{ "01-",    "-01-",    "01-23",
                                                  "-01-23", "-01-23-", "-0-1-2-3" };
    const char word = layouts[field_bits - 3][index];
    return word == '-' ? 1 : (words[word - '0'] >> (14 - slot)) & 1;
}

} // namespace gr::utra_pl::fdd

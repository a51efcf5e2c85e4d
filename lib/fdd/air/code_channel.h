// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/spreading.h"
#include "fdd/air/two_antennas.h"

namespace gr::utra_pl::fdd {

/// One downlink channel under a cell's primary scrambling code (TS 25.213 5.1).
class code_channel
{
public:
    /// Two antennas share the power, with STTD.
    code_channel(
        int primary_code, int spreading_factor, int code, double power_dbm, int antennas)
        : d_scrambling(primary_scrambling_code(primary_code)),
          d_code(ovsf_code(spreading_factor, code)),
          d_amplitude(
              static_cast<float>(std::sqrt(power_of_db(power_dbm) / antennas) / 2))
    {
    }

    /// The power is that of symbols +-1 +-j. For antenna 2 they must come in pairs.
    complex_code
    chips(const std::vector<cf32>& symbols, chip_time_t start, int antenna) const
    {
        complex_code out;
        out.reserve(symbols.size() * d_code.size());
        int place = chip_in_frame(start);
        for (size_t k = 0; k < symbols.size(); ++k) {
            const cf32 symbol =
                d_amplitude *
                (antenna == 0 ? symbols[k] : sttd_symbol(symbols[k ^ 1], k % 2 == 0));
            for (const int8_t chip : d_code)
                out.push_back(symbol * static_cast<float>(chip) *
                              d_scrambling[place++ % frame_chips]);
        }
        return out;
    }

private:
    complex_code d_scrambling;
    real_code d_code;
    float d_amplitude;
};

} // namespace gr::utra_pl::fdd

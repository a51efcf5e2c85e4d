// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/hadamard_correlator.h"
#include "dsp/hadamard.h"

namespace gr::utra_pl::dsp {
namespace {

sign_classes sort_rows(const std::vector<int8_t>& code, int first_phase)
{
    const auto pattern_at = [&](int offset) {
        int pattern = 0;
        for (int c = 0; c < sign_classes::columns; ++c)
            pattern |= (code[offset + first_phase + c] < 0 ? 1 : 0) << c;
        return pattern;
    };
    sign_classes classes{};
    for (int pattern = 0; pattern < sign_classes::patterns; ++pattern) {
        for (int offset = 0; offset < size_of(code); offset += hadamard_size)
            if (pattern_at(offset) == pattern)
                classes.offsets.push_back(offset);
        classes.ends[pattern] = size_of(classes.offsets);
    }
    return classes;
}

} // namespace

hadamard_correlator::hadamard_correlator(const std::vector<int8_t>& code, int delays)
    : d_delays(delays),
      d_input_chips(size_of(code) + delays),
      d_columns(static_cast<int>(round_up(delays + hadamard_size, column_multiple)))
{
    for (int group = 0; group < size_of(d_classes); ++group)
        d_classes[group] = sort_rows(code, group * sign_classes::columns);
    for (int part = 0; part < 2; ++part) {
        d_planes[part].resize(code.size() + d_columns);
        d_sums[part].resize(hadamard_size * d_columns);
    }
}

void hadamard_correlator::despread(const cf32* chips)
{
    derotate_to_planes(chips, d_planes[0].data(), d_planes[1].data(), d_input_chips);
    // One plane at a time, so that it stays in the first-level cache.
    for (int part = 0; part < 2; ++part)
        for (int group = 0; group < size_of(d_classes); ++group)
            signed_row_sums(d_planes[part].data(),
                            d_classes[group],
                            &d_sums[part][group * sign_classes::columns * d_columns],
                            d_columns);
}

void hadamard_correlator::add_power(const float* scale, float* power, int row_step) const
{
    add_hadamard_power(d_sums[0].data(),
                       d_sums[1].data(),
                       d_columns + 1,
                       scale,
                       power,
                       row_step,
                       d_delays);
}

cf32 hadamard_correlator::correlation(int row, int delay) const
{
    cf32 sum = 0;
    for (int p = 0; p < hadamard_size; ++p) {
        const int at = p * (d_columns + 1) + delay;
        sum += static_cast<float>(hadamard_sign(row, p)) *
               cf32(d_sums[0][at], d_sums[1][at]);
    }
    // The planes were turned back by j^-(i + delay), where j^-i was due.
    constexpr std::array<cf32, 4> powers_of_j{
        cf32(1, 0), cf32(0, 1), cf32(-1, 0), cf32(0, -1)
    };
    return sum * powers_of_j[delay % 4];
}

} // namespace gr::utra_pl::dsp

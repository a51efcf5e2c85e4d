// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/receive/slot_synchroniser.h"
#include "dsp/kernels.h"
#include "dsp/thresholds.h"
#include "fdd/air/sync_codes.h"
#include "fdd/air/timing.h"

#include <algorithm>

namespace gr::utra_pl::fdd {
namespace {

constexpr int steps = samples_per_chip * slot_chips;

/// For each step. It is generous, because steps 2 and 3 reject what is false.
constexpr double false_peak_probability = 3e-3;
constexpr size_t max_peaks = 96;

/// One level of the code's two, as a sparse filter.
class code_stage
{
public:
    code_stage(const sync_factor& signs, int spacing_chips)
    {
        for (int k = 0; k < size_of(signs); ++k) {
            d_offsets[k] = 2 * k * spacing_chips;
            d_weights[k] = signs[k];
        }
    }

    void filter(const cf32* in, cf32_vector& out) const
    {
        dsp::weighted_sum(as_floats(in),
                          d_offsets.data(),
                          d_weights.data(),
                          size_of(d_weights),
                          as_floats(out.data()),
                          2 * size_of(out));
    }

private:
    std::array<int, 16> d_offsets{};
    std::array<float, 16> d_weights{};
};

std::vector<float> slot_profile(const dsp::chip_sampler& signal, int first, int slots)
{
    const code_stage inner(psc_inner, 1);
    const code_stage outer(psc_outer, 16);
    cf32_vector partial(slot_chips + symbol_chips - 16);
    cf32_vector matched(slot_chips);
    std::vector<float> profile(steps);
    for (int slot = 0; slot < slots; ++slot) {
        for (int half = 0; half < 2; ++half) {
            inner.filter(signal.phase(half) + first + slot * slot_chips, partial);
            outer.filter(partial.data(), matched);
            for (int chip = 0; chip < slot_chips; ++chip)
                profile[2 * chip + half] += power_of(matched[chip]);
        }
    }
    return profile;
}

} // namespace

std::vector<int> find_slot_starts(const dsp::chip_sampler& signal, int first, int slots)
{
    const std::vector<float> profile = slot_profile(signal, first, slots);
    std::vector<float> ranked = profile;
    std::nth_element(ranked.begin(), ranked.begin() + steps / 2, ranked.end());
    const double threshold = ranked[steps / 2] *
                             dsp::power_sum_threshold(false_peak_probability, slots) /
                             slots;

    std::vector<int> peaks;
    for (int i = 0; i < steps; ++i)
        if (profile[i] > threshold && profile[i] >= profile[(i + 1) % steps] &&
            profile[i] > profile[(i + steps - 1) % steps])
            peaks.push_back(i);
    std::stable_sort(peaks.begin(), peaks.end(), [&](int a, int b) {
        return profile[a] > profile[b];
    });
    peaks.resize(std::min(peaks.size(), max_peaks));
    return peaks;
}

} // namespace gr::utra_pl::fdd

// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/receive/downlink_rake.h"
#include "dsp/kernels.h"
#include "dsp/vector_math.h"

#include <numeric>

namespace gr::utra_pl::fdd {
namespace {

constexpr int max_fingers = 6;
constexpr int profile_memory_looks = 48;
constexpr int sch_memory_slots = 64;
constexpr double burst_ratio = 6;

/// Turns a despread CPICH symbol into a gain whose power is Ec: a descrambling chip has a
/// power of 2.
const float symbol_scale = static_cast<float>(M_SQRT1_2 / symbol_chips);

cf32_vector descrambled_sch(int primary_code, const cf32_vector& scrambling)
{
    const real_code primary = primary_sync_code();
    cf32_vector chips;
    for (int slot = 0; slot < frame_slots; ++slot) {
        const real_code secondary = secondary_sync_code(
            secondary_sync_number(primary_code / codes_per_group, slot));
        for (int i = 0; i < symbol_chips; ++i)
            chips.push_back(static_cast<float>(primary[i] + secondary[i]) *
                            std::conj(scrambling[slot * slot_chips + i]));
    }
    return chips;
}

} // namespace

downlink_rake::downlink_rake(int primary_code,
                             int window_symbols,
                             int fit_terms,
                             int search_chips)
    : d_symbols(window_symbols),
      d_search_chips(search_chips),
      d_scrambling_number(16 * primary_code),
      d_scrambling(unwrapped(primary_scrambling_code(primary_code), window_chips())),
      d_sch(descrambled_sch(primary_code, d_scrambling)),
      d_cpich_code(for_despreading(ovsf_code(symbol_chips, cpich_code))),
      d_searcher(2 * search_chips, profile_memory_looks),
      d_fit(window_symbols, fit_terms),
      d_sch_gains{ dsp::running_mean(sch_memory_slots),
                   dsp::running_mean(sch_memory_slots) },
      d_finger_chips(window_chips()),
      d_combined(window_chips()),
      d_pilots(window_symbols),
      d_gains(window_symbols),
      d_residuals(window_symbols),
      d_combined_residuals(window_symbols),
      d_weights(window_symbols)
{
}

void downlink_rake::load(const cf32* samples, chip_time_t time)
{
    d_signal.load(samples, window_chips() + 2 * margin_chips());
    d_time = time;
    d_total_power = dsp::mean_power(d_signal.phase(0), 2 * d_signal.size_chips());

    // A rise that lasts is soon accepted. After a collapse the profile is of no use.
    if (d_total_power < d_usual_power / 1000 || d_usual_power == 0) {
        d_searcher.forget();
        d_usual_power = d_total_power;
    }
    d_in_burst = d_total_power > burst_ratio * d_usual_power;
    d_usual_power +=
        (std::min(d_total_power, burst_ratio * d_usual_power) - d_usual_power) / 8;
}

void downlink_rake::look(int first_chip)
{
    if (!d_in_burst)
        d_searcher.look(d_signal,
                        margin_chips() - d_search_chips + first_chip,
                        &d_scrambling[chip_in_frame(d_time) + first_chip],
                        look_chips);
}

void downlink_rake::place_fingers(double fallback_delay_chips)
{
    d_fingers = d_searcher.pick(max_fingers);
    for (dsp::path& finger : d_fingers)
        finger.delay_chips -= d_search_chips;
    if (d_fingers.empty())
        d_fingers.push_back({ fallback_delay_chips, 0 });
}

void downlink_rake::read_pilot(double delay_chips, cf32* gains)
{
    cf32* chips = d_finger_chips.data();
    d_signal.read(margin_chips() + delay_chips, chips, window_chips());
    dsp::multiply_conjugate(
        chips, &d_scrambling[chip_in_frame(d_time)], chips, window_chips());
    dsp::despread(chips, d_cpich_code.data(), symbol_chips, gains, d_symbols);
    std::for_each(gains, gains + d_symbols, [](cf32& gain) { gain *= symbol_scale; });
}

void downlink_rake::add_finger(double delay_chips)
{
    read_pilot(delay_chips, d_pilots.data());
    d_fit.smooth(d_pilots.data(), d_gains.data(), d_residuals.data());
    for (int k = 0; k < d_symbols; ++k) {
        const cf32 weight = std::conj(d_gains[k]);
        dsp::add_scaled(&d_finger_chips[k * symbol_chips],
                        weight * symbol_scale,
                        &d_combined[k * symbol_chips],
                        symbol_chips);
        d_combined_residuals[k] += weight * d_residuals[k];
        d_weights[k] += power_of(weight);
    }
}

/// The SCH is not orthogonal to the other channels, and in a quiet cell it is their
/// largest disturbance.
void downlink_rake::cancel_sch(int symbol)
{
    const float weight = d_weights[symbol];
    if (!(weight > 0))
        return;
    const int slot = slot_at(d_time + symbol * symbol_chips);
    const cf32* sch = &d_sch[slot * symbol_chips];
    cf32* chips = &d_combined[symbol * symbol_chips];

    constexpr double sch_energy = 4 * symbol_chips;
    const double measured =
        dsp::inner_product(chips, sch, symbol_chips).real() / (sch_energy * weight);
    // Twice the CPICH's power at most, which keeps a deep fade from spoiling the mean.
    constexpr double limit = M_SQRT1_2 / symbol_chips;
    const double gain =
        d_sch_gains[slot % 2].add(std::clamp(measured, -limit, limit)) * weight;
    dsp::add_scaled(sch, static_cast<float>(-gain), chips, symbol_chips);

    cf32 in_pilot;
    dsp::despread(sch, d_cpich_code.data(), symbol_chips, &in_pilot, 1);
    d_combined_residuals[symbol] -= static_cast<float>(gain) * in_pilot;
}

void downlink_rake::combine()
{
    std::fill(d_combined.begin(), d_combined.end(), cf32());
    std::fill(d_combined_residuals.begin(), d_combined_residuals.end(), cf32());
    std::fill(d_weights.begin(), d_weights.end(), 0.0F);
    for (const dsp::path& finger : d_fingers)
        add_finger(finger.delay_chips);

    d_noise_power = 0;
    for (int k = 0; k < d_symbols; ++k) {
        if (floor_mod(d_time + k * symbol_chips, slot_chips) == 0)
            cancel_sch(k);
        d_noise_power += power_of(cf64(d_combined_residuals[k])) / d_fit.spare_values();
    }
}

void downlink_rake::despread(const float_vector& code, cf32* symbols) const
{
    despread(code, 0, symbols, d_symbols);
}

void downlink_rake::despread(const float_vector& code,
                             int first_chip,
                             cf32* symbols,
                             int count) const
{
    dsp::despread(
        &d_combined[first_chip], code.data(), size_of(code) / 2, symbols, count);
}

void downlink_rake::change_scrambling(int number)
{
    if (number == d_scrambling_number)
        return;
    cf32_vector& change = d_code_changes[number];
    if (change.empty()) {
        change = unwrapped(downlink_scrambling_code(number), window_chips());
        for (size_t i = 0; i < change.size(); ++i)
            change[i] = d_scrambling[i] * std::conj(change[i]) / 2.0F;
    }
    dsp::multiply(d_combined.data(),
                  &change[chip_in_frame(d_time)],
                  d_combined.data(),
                  window_chips());
}

double downlink_rake::cpich_power() const
{
    return std::accumulate(d_weights.begin(), d_weights.end(), 0.0) / d_symbols;
}

} // namespace gr::utra_pl::fdd

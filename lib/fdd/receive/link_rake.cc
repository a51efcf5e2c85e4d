// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/receive/link_rake.h"

namespace gr::utra_pl::fdd {
namespace {

/// The link's tolerance, and as much delay spread as the one-slot loop has time for.
constexpr int other_link_search_chips = connection::link_tolerance_chips + 60;

constexpr int fit_terms = 2;
constexpr int noise_memory_slots = 12;
constexpr int amplitude_memory_slots = 6;
constexpr int cpich_memory_slots = 150;

/// A link is never counted as weaker than this, over the CPICH, or it could not be heard
/// asking for less power.
constexpr double least_amplitude = 1e-3;

} // namespace

link_rake::link_rake(const connection& link, int link_index)
    : d_plan(link.downlink()),
      d_link(link.settings().links[link_index]),
      d_tpc_over_pilot(amplitude_of_db(link.settings().downlink.tpc_offset_db -
                                       link.settings().downlink.pilot_offset_db)),
      d_rake(d_link.primary_code,
             slot_symbols,
             fit_terms,
             link_index == 0 ? downlink_rake::usual_search_chips
                             : other_link_search_chips),
      d_noise(noise_memory_slots),
      d_amplitude(amplitude_memory_slots),
      d_cpich_power(cpich_memory_slots)
{
}

void link_rake::despread(const downlink_frame& frame, int first_chip, int symbols)
{
    const int factor = frame.format.spreading_factor;
    const dpch_codes codes = d_plan.codes(d_link, frame);
    if (factor != d_factor || codes.channel_code != d_channel_code) {
        d_factor = factor;
        d_channel_code = codes.channel_code;
        d_code = for_despreading(ovsf_code(factor, codes.channel_code));
    }
    d_rake.change_scrambling(codes.scrambling_number);
    d_symbols.resize(symbols);
    d_rake.despread(d_code, first_chip, d_symbols.data(), symbols);
    for (cf32& symbol : d_symbols)
        symbol *=
            cf32(1, 1) * (static_cast<float>(symbol_chips) / static_cast<float>(factor));
}

/// In one of d_symbols, for each unit of the RAKE's weight.
double link_rake::symbol_noise(const dpch_format& format) const
{
    return 2 * d_noise.value() * symbol_chips / format.spreading_factor + least_power;
}

power::soft_tpc link_rake::read_command(const cf32* slot_start,
                                        chip_time_t time,
                                        const downlink_frame& frame)
{
    if (d_noise.count() == 0)
        return {};
    const dpch_format& format = frame.format;
    const int first_chip = early_chips + format.chip_of_bit(format.data1_bits);
    d_rake.load(slot_start - samples_per_chip * (early_chips + margin_chips()),
                time - early_chips);
    d_rake.combine();
    despread(frame, first_chip, format.tpc_bits / 2);

    double sum = 0;
    for (const cf32 symbol : d_symbols)
        sum += symbol.real() + symbol.imag();
    const double amplitude = std::max(d_amplitude.value(), least_amplitude) *
                             d_tpc_over_pilot * amplitude_of_db(frame.power_offset_db());
    const double noise = symbol_noise(format);
    return { -4 * amplitude * sum / noise,
             format.tpc_bits * amplitude * amplitude * weight_at(first_chip) /
                 noise }; // "1" is sent as -1
}

std::optional<sir_measurement> link_rake::read_slot(const cf32* slot_start,
                                                    chip_time_t time,
                                                    slot_index_t slot,
                                                    const downlink_frame& frame)
{
    d_rake.load(slot_start - samples_per_chip * margin_chips(), time);
    if (d_slots_read++ < frame_slots || slot % 2 == 0) {
        d_rake.look(symbol_chips);
        d_rake.place_fingers(0);
    }
    d_rake.combine();
    d_cpich_power.add(d_rake.cpich_power());
    if (d_rake.cpich_power() > 0)
        d_noise.add(d_rake.noise_power() / d_rake.cpich_power());
    despread(frame, 0, frame.format.slot_bits() / 2);

    std::optional<sir_measurement> result;
    if (frame.sends_pilot(slot))
        result = measure_pilots(frame, slot_in_frame(slot));
    d_soft_scale = std::max(d_amplitude.value(), least_amplitude) *
                   amplitude_of_db(frame.power_offset_db()) / symbol_noise(frame.format);
    return result;
}

/// The CPICH gives the phase, so only the noise along the pilots disturbs the amplitude.
sir_measurement link_rake::measure_pilots(const downlink_frame& frame, int slot)
{
    const dpch_format& format = frame.format;
    const int pilots = format.pilot_bits / 2;
    double sum = 0;
    double weight = 0;
    for (int k = 0; k < pilots; ++k) {
        const int symbol = format.first_pilot_bit() / 2 + k;
        sum +=
            std::real(d_symbols[symbol] * std::conj(dpch_pilot_symbol(format, slot, k))) /
            2;
        weight += weight_at(symbol * format.spreading_factor);
    }
    sir_measurement result{ 0, 0, symbol_chips * d_noise.value() };
    if (!(weight > 0 && result.iscp > 0))
        return result;
    const double amplitude = sum / weight;
    const double variance = symbol_noise(format) / (4 * weight);
    // In a deep fade the ratio is mostly noise, and must not carry the mean away.
    d_amplitude.add(
        std::clamp(amplitude / amplitude_of_db(frame.power_offset_db()), -1.0, 6.0));
    result.rscp = (amplitude * amplitude - variance) * weight / pilots;
    result.sir = format.spreading_factor * result.rscp / result.iscp;
    return result;
}

void link_rake::add_soft_bits(float* bits) const
{
    const float* values = as_floats(d_symbols.data());
    for (int bit = 0; bit < 2 * size_of(d_symbols); ++bit)
        bits[bit] += static_cast<float>(d_soft_scale * values[bit]);
}

} // namespace gr::utra_pl::fdd

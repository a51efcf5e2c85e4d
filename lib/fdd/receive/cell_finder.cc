// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/receive/cell_finder.h"
#include "dsp/path_searcher.h"
#include "dsp/rotator.h"
#include "fdd/air/two_antennas.h"
#include "fdd/receive/slot_synchroniser.h"

namespace gr::utra_pl::fdd {
namespace {

/// Noise passes with a probability of exp(-20) for each code tried.
constexpr double least_pilot_coherence = 20;

constexpr int path_search_chips = 96;

/// The timing is that at the search's start, so that a drifting clock hardly moves it.
constexpr int timing_symbols = 2 * frame_symbols;

/// A cell 15 kHz or more away still shows, 13 dB weaker and with a wrong frequency.
constexpr double clear_ec_io = 0.02;

complex_code received_code(const found_cell& cell)
{
    complex_code code = primary_scrambling_code(cell.primary_code);
    if (cell.spectrum_inverted)
        std::transform(code.begin(), code.end(), code.begin(), [](cf32 chip) {
            return std::conj(chip);
        });
    return code;
}

cf64 lag_product(const std::vector<cf32>& symbols, int lag)
{
    cf64 sum = 0;
    for (int k = lag; k < size_of(symbols); ++k)
        sum += symbols[k] * std::conj(symbols[k - lag]);
    return sum;
}

/// From one symbol to the next, each antenna's pilot alternates against the other's.
cf64 step_product(const std::array<std::vector<cf32>, 2>& pilots)
{
    return lag_product(pilots[0], 1) + lag_product(pilots[1], 1);
}

/// Rayleigh's test of whether the phase steps from symbol to symbol agree; 0..150.
///
/// What other cells' pilots leak into this one repeats in every frame, and does not
/// average away. The frames are therefore added before the spread is measured.
double pilot_coherence(const std::vector<cf32>& symbols)
{
    std::array<cf64, frame_symbols> steps{};
    for (int k = 1; k < size_of(symbols); ++k)
        steps[k % frame_symbols] += symbols[k] * std::conj(symbols[k - 1]);
    cf64 sum = 0;
    double spread = 0;
    for (const cf64 step : steps) {
        sum += step;
        spread += power_of(step);
    }
    return spread > 0 ? power_of(sum) / spread : 0;
}

/// Adjacent symbols give the range, and symbols further apart the precision.
double frequency_offset_hz(const std::array<std::vector<cf32>, 2>& pilots)
{
    constexpr int long_lag = 8; // still coherent at 250 km/h, and alike for both antennas
    const double coarse = std::arg(step_product(pilots));
    const double fine =
        std::arg(lag_product(pilots[0], long_lag) * std::polar(1.0, -coarse * long_lag)) /
        long_lag;
    return (coarse + fine) / (2 * pi) * chip_rate_hz / symbol_chips;
}

} // namespace

cell_finder::cell_finder(std::optional<int> primary_code, double max_offset_hz)
    : clock_search({ sample_rate_hz,
                     11e3,
                     max_offset_hz,
                     samples_per_chip * margin_chips,
                     2 * samples_per_chip * frame_chips }),
      d_wanted_code(primary_code)
{
}

std::vector<found_cell> cell_finder::search(const cf32* start, int slots, bool afresh)
{
    search_corrected(start,
                     slots * samples_per_chip * slot_chips,
                     samples_per_chip * margin_chips,
                     afresh);
    for (found_cell& cell : d_cells) {
        settle_on_strongest_path(cell);
        cell.frame_start_chips *= 1 + error().drift;
        cell.cfo_hz += error().cfo_hz;
        cell.drift = error().drift;
    }
    return d_cells;
}

std::optional<cell_finder::sighting> cell_finder::look(const cf32* start, int count)
{
    const cf32* samples = start - samples_per_chip * margin_chips;
    const int slots = count / (samples_per_chip * slot_chips);
    const int chips = slots * slot_chips + 2 * margin_chips;
    d_cleaned.assign(samples, samples + samples_per_chip * chips);
    const double total_power =
        d_conditioner.clean(d_cleaned.data(), size_of(d_cleaned)).power;
    d_signal.load(d_cleaned.data(), chips);
    d_slots = slots;
    d_cells.clear();

    for (const int step : find_slot_starts(d_signal, margin_chips, slots))
        for (const frame_hypothesis& frame : d_frame_synchroniser.find(
                 d_signal.phase(step % 2) + margin_chips + step / 2, slots))
            identify_code(frame.group,
                          step + samples_per_chip * slot_chips * frame.slots_to_frame);

    for (found_cell& cell : d_cells) {
        cell.total_power = total_power;
        resolve_frequency(cell);
    }
    std::stable_sort(d_cells.begin(), d_cells.end(), [](const auto& a, const auto& b) {
        return a.cpich_power > b.cpich_power;
    });
    if (d_cells.empty())
        return std::nullopt;
    // A code's chips have a power of 2.
    const double ec_io = d_cells[0].cpich_power / (slots * slot_symbols) /
                         (2 * symbol_chips * symbol_chips) / total_power;
    return sighting{ ec_io, d_cells[0].cfo_hz, ec_io > clear_ec_io };
}

/// From where the strongest path lies in each half of a frame.
double cell_finder::measure_drift()
{
    constexpr int stretch_symbols = frame_symbols / 2;
    constexpr int looked_symbols = 24;
    const complex_code scrambling = received_code(d_cells[0]);
    const int reach_chips = 8 + d_slots / frame_slots;
    std::vector<double> delays;
    for (int first = 0; first + stretch_symbols <= d_slots * slot_symbols;
         first += stretch_symbols) {
        dsp::path_searcher searcher(2 * reach_chips, looked_symbols);
        for (int k = first; k < first + looked_symbols; ++k)
            look_at_symbol(searcher, d_cells[0], scrambling, k, reach_chips);
        const std::vector<dsp::path>& paths = searcher.pick(1);
        delays.push_back(paths.empty() ? NAN : paths[0].delay_chips);
    }
    return dsp::median_slope(delays) / (stretch_symbols * symbol_chips);
}

/// Each look is one symbol, which a frequency offset leaves coherent.
void cell_finder::look_at_symbol(dsp::path_searcher& searcher,
                                 const found_cell& cell,
                                 const complex_code& scrambling,
                                 int symbol,
                                 int reach_chips) const
{
    const auto frame_start = static_cast<int>(cell.frame_start_chips);
    const int chip = frame_start % symbol_chips + symbol * symbol_chips;
    searcher.look(d_signal,
                  margin_chips + chip - reach_chips,
                  &scrambling[chip_in_frame(chip - frame_start)],
                  symbol_chips);
}

/// Step 3. An inverted spectrum leaves the SCH as it is, and shows only here.
void cell_finder::identify_code(int group, int frame_start_step)
{
    for (int code = group * codes_per_group; code < (group + 1) * codes_per_group;
         ++code) {
        if (d_wanted_code.value_or(code) != code)
            continue;
        const complex_code scrambling = primary_scrambling_code(code);
        for (const bool inverted : { false, true }) {
            despread_cpich(scrambling, frame_start_step, inverted);
            if (std::max(pilot_coherence(d_symbols[0]), pilot_coherence(d_symbols[1])) >
                least_pilot_coherence)
                keep_stronger({ code,
                                frame_start_step / 2.0,
                                frequency_offset_hz(d_symbols),
                                inverted,
                                std::abs(step_product(d_symbols)) });
        }
    }
}

void cell_finder::despread_cpich(const complex_code& scrambling,
                                 int frame_start_step,
                                 bool inverted)
{
    const int frame_start = frame_start_step / 2;
    const cf32* chips = d_signal.phase(frame_start_step % 2) + margin_chips;
    int chip = frame_start % symbol_chips;
    d_symbols[0].resize(d_slots * slot_symbols);
    d_symbols[1].clear();
    for (cf32& symbol : d_symbols[0]) {
        const cf32* code = &scrambling[chip_in_frame(chip - frame_start)];
        if (inverted)
            volk_32fc_x2_dot_prod_32fc_u(&symbol, chips + chip, code, symbol_chips);
        else
            volk_32fc_x2_conjugate_dot_prod_32fc_u(
                &symbol, chips + chip, code, symbol_chips);
        d_symbols[1].push_back(symbol * second_cpich_sign(chip - frame_start));
        chip += symbol_chips;
    }
}

/// Symbols 15 kHz apart turn alike, so the offset is tried on both sides of zero.
void cell_finder::resolve_frequency(found_cell& cell)
{
    constexpr double symbol_rate_hz = chip_rate_hz / symbol_chips;
    const complex_code scrambling = primary_scrambling_code(cell.primary_code);
    const auto power_at = [&](double hz) {
        dsp::rotator rotator(frame_chips);
        rotator.set_frequency((cell.spectrum_inverted ? -hz : hz) / chip_rate_hz);
        cf32_vector turned(scrambling.begin(), scrambling.end());
        rotator.rotate(turned.data());
        despread_cpich({ turned.begin(), turned.end() },
                       static_cast<int>(2 * cell.frame_start_chips),
                       cell.spectrum_inverted);
        return std::abs(step_product(d_symbols));
    };
    const double alias_hz = cell.cfo_hz - std::copysign(symbol_rate_hz, cell.cfo_hz);
    if (std::abs(cell.cfo_hz) > symbol_rate_hz / 8 &&
        power_at(alias_hz) > power_at(cell.cfo_hz))
        cell.cfo_hz = alias_hz;
}

void cell_finder::keep_stronger(const found_cell& cell)
{
    const auto known =
        std::find_if(d_cells.begin(), d_cells.end(), [&](const found_cell& c) {
            return c.primary_code == cell.primary_code;
        });
    if (known == d_cells.end())
        d_cells.push_back(cell);
    else if (cell.cpich_power > known->cpich_power)
        *known = cell;
}

void cell_finder::settle_on_strongest_path(found_cell& cell) const
{
    const complex_code scrambling = received_code(cell);
    const auto frame_start = static_cast<int>(cell.frame_start_chips);
    const int symbols = d_slots * slot_symbols;
    dsp::path_searcher searcher(2 * path_search_chips, symbols);
    for (int k = 0; k < symbols; ++k) {
        look_at_symbol(searcher, cell, scrambling, k, path_search_chips);
        // A cell that starts in a fade needs longer.
        if ((k + 1) % timing_symbols != 0 && k + 1 < symbols)
            continue;
        if (const auto& paths = searcher.pick(1); !paths.empty()) {
            cell.frame_start_chips = std::fmod(frame_start + paths[0].delay_chips -
                                                   path_search_chips + frame_chips,
                                               frame_chips);
            return;
        }
    }
}

} // namespace gr::utra_pl::fdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/chip_sampler.h"
#include "dsp/conditioner.h"
#include "fdd/air/timing.h"
#include "fdd/receive/frame_synchroniser.h"

#include <optional>

namespace gr::utra_pl::fdd {

struct found_cell {
    int primary_code = 0;
    double frame_start_chips = 0; ///< on its strongest path; 0..38400
    double cfo_hz = 0;
    bool spectrum_inverted = false;
    double cpich_power = 0; ///< to rank the cells by
    double total_power = 0; ///< Io, without bursts
};

/// The three-step initial cell search (UMTS XX.07 5.1, TS 25.214 annex C). It copes with
/// frequency offsets of up to 10 kHz.
class cell_finder
{
public:
    /// The input extends this far beyond the searched slots at both ends.
    static constexpr int margin_chips = 512;

    /// With a code, no other is tried.
    explicit cell_finder(std::optional<int> primary_code) : d_wanted_code(primary_code) {}

    /// Searches `slots` slots, at least 15, of matched-filtered samples. Times count from
    /// the end of the leading margin. The strongest cell comes first.
    std::vector<found_cell> search(const cf32* samples, int slots);

private:
    void identify_code(int group, int frame_start_step);
    void
    despread_cpich(const complex_code& scrambling, int frame_start_step, bool inverted);
    void resolve_frequency(found_cell& cell);
    void settle_on_strongest_path(found_cell& cell) const;
    void keep_stronger(const found_cell& cell);

    std::optional<int> d_wanted_code;
    frame_synchroniser d_frame_synchroniser;
    dsp::conditioner d_conditioner;
    dsp::chip_sampler d_signal;
    cf32_vector d_cleaned;
    int d_slots = 0;
    std::array<std::vector<cf32>, 2> d_symbols; ///< the CPICH's, as each antenna sends it
    std::vector<found_cell> d_cells;
};

} // namespace gr::utra_pl::fdd

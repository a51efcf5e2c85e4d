// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/chip_sampler.h"
#include "dsp/clock_search.h"
#include "dsp/conditioner.h"
#include "dsp/path_searcher.h"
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
    double drift = 0;       ///< as in dsp::clock_error
};

/// The three-step initial cell search (UMTS XX.07 5.1, TS 25.214 annex C).
class cell_finder : dsp::clock_search
{
public:
    /// The input extends this far beyond the searched slots at both ends.
    static constexpr int margin_chips = 512;

    /// With a code, no other is tried.
    cell_finder(std::optional<int> primary_code, double max_offset_hz);

    /// Searches `slots` slots, at least 15, of matched-filtered samples. Times count from
    /// `start`. The strongest cell comes first. Unless `afresh`, the crystal's error is
    /// taken to be that of the last search.
    std::vector<found_cell> search(const cf32* start, int slots, bool afresh);

private:
    std::optional<sighting> look(const cf32* start, int count) override;
    double measure_drift() override;
    void look_at_symbol(dsp::path_searcher& searcher,
                        const found_cell& cell,
                        const complex_code& scrambling,
                        int symbol,
                        int reach_chips) const;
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

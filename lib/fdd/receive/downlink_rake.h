// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/path_searcher.h"
#include "dsp/polynomial_fit.h"
#include "fdd/air/spreading.h"
#include "fdd/air/timing.h"

#include <map>

namespace gr::utra_pl::fdd {

/// A RAKE receiver for one cell, with the CPICH as its phase reference. It works on
/// windows of whole symbols, and combines chips, so that any channel can be despread
/// afterwards.
class downlink_rake
{
public:
    static constexpr int usual_search_chips = 96;
    static constexpr int usual_margin_chips = usual_search_chips + 16;

    static constexpr int look_chips = 4 * symbol_chips;

    /// Gains over a window are fitted with `fit_terms` polynomial terms. Paths are sought
    /// `search_chips` on each side of the nominal timing.
    downlink_rake(int primary_code,
                  int window_symbols,
                  int fit_terms,
                  int search_chips = usual_search_chips);

    /// The input extends this far beyond the window at both ends.
    int margin_chips() const
    {
        return d_search_chips + usual_margin_chips - usual_search_chips;
    }

    int window_chips() const { return d_symbols * symbol_chips; }

    /// `time` is that of the window's first chip, a multiple of 256.
    void load(const cf32* samples, chip_time_t time);

    /// Whether the window is far louder than those before it, or than a level set here.
    bool in_burst() const { return d_in_burst; }
    void expect_power(double total_power) { d_usual_power = total_power; }

    /// Adds the look_chips from this chip of the window to the delay profile, unless they
    /// are in a burst.
    void look(int first_chip);

    /// Moves the fingers to the profile's paths. With no path, one goes to the fallback.
    void place_fingers(double fallback_delay_chips);
    const std::vector<dsp::path>& fingers() const { return d_fingers; }

    /// The CPICH's gain at one delay, for each symbol. Its power is the CPICH's Ec.
    void read_pilot(double delay_chips, cf32* gains);

    /// Estimates the fingers' gains, combines them, and takes out the cell's own SCH.
    void combine();

    /// The combined symbols of an SF 256 channel. A symbol x, sent with the amplitude
    /// that the CPICH sends 1 + j with, gives weights()[k] * x / (1 + j).
    void despread(const float_vector& code, cf32* symbols) const;
    const std::vector<float>& weights() const { return d_weights; }

    /// Likewise at any spreading factor, which scales the result, from a chip of the
    /// window.
    void
    despread(const float_vector& code, int first_chip, cf32* symbols, int count) const;

    /// Makes the combined chips those under another of the cell's scrambling codes.
    void change_scrambling(int number);

    /// The noise power in one combined symbol, from the CPICH.
    double noise_power() const { return d_noise_power; }
    int noise_degrees_of_freedom() const { return 2 * d_fit.spare_values(); }

    double cpich_power() const;
    double total_power() const { return d_total_power; } ///< Io

    /// The SCH's sign says whether the P-CCPCH uses STTD (TS 25.211 5.3.3.5).
    bool sch_shows_diversity() const { return d_sch_gains[0].value() > 0; }

private:
    void add_finger(double delay_chips);
    void cancel_sch(int symbol);

    int d_symbols;
    int d_search_chips;
    int d_scrambling_number;
    cf32_vector d_scrambling;
    std::map<int, cf32_vector> d_code_changes; ///< by scrambling code number
    cf32_vector d_sch;                         ///< 256 chips for each slot, descrambled
    float_vector d_cpich_code;
    dsp::path_searcher d_searcher;
    dsp::polynomial_fit d_fit;
    std::vector<dsp::path> d_fingers;

    /// Over the CPICH's. With TSTD, even and odd slots leave different antennas.
    std::array<dsp::running_mean, 2> d_sch_gains;

    dsp::chip_sampler d_signal;
    chip_time_t d_time = 0;
    double d_total_power = 0;
    double d_usual_power = 0;
    bool d_in_burst = false;
    cf32_vector d_finger_chips;
    cf32_vector d_combined;
    std::vector<cf32> d_pilots;
    std::vector<cf32> d_gains;
    std::vector<cf32> d_residuals;
    std::vector<cf32> d_combined_residuals;
    std::vector<float> d_weights;
    double d_noise_power = 0;
};

} // namespace gr::utra_pl::fdd

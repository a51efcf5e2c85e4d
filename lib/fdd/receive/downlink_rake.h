// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/path_searcher.h"
#include "dsp/polynomial_fit.h"
#include "fdd/air/spreading.h"
#include "fdd/air/timing.h"

namespace gr::utra_pl::fdd {

/// A RAKE receiver for one cell, with the CPICH as its phase reference. It works on
/// windows of whole symbols, and combines chips, so that any channel can be despread
/// afterwards.
class downlink_rake
{
public:
    /// Paths are sought this far on each side of the nominal timing.
    static constexpr int search_chips = 96;

    /// The input extends this far beyond the window at both ends.
    static constexpr int margin_chips = 112;

    static constexpr int look_chips = 4 * symbol_chips;

    /// Gains over a window are fitted with `fit_terms` polynomial terms.
    downlink_rake(int primary_code, int window_symbols, int fit_terms);

    int window_chips() const { return d_symbols * symbol_chips; }

    /// `time` is that of the window's first chip, a multiple of 256.
    void load(const cf32* samples, chip_time_t time);

    /// Adds the look_chips from this chip of the window to the delay profile.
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

    /// The noise power in one combined symbol, from the CPICH.
    double noise_power() const { return d_noise_power; }
    int noise_degrees_of_freedom() const { return 2 * d_fit.spare_values(); }

    double cpich_power() const;
    double total_power() const; ///< Io

    /// The SCH's sign says whether the P-CCPCH uses STTD (TS 25.211 5.3.3.5).
    bool sch_shows_diversity() const { return d_sch_gains[0].value() > 0; }

private:
    void add_finger(double delay_chips);
    void cancel_sch(int symbol);

    int d_symbols;
    cf32_vector d_scrambling;
    cf32_vector d_sch; ///< 256 chips for each slot, descrambled
    float_vector d_cpich_code;
    dsp::path_searcher d_searcher;
    dsp::polynomial_fit d_fit;
    std::vector<dsp::path> d_fingers;

    /// Over the CPICH's. With TSTD, even and odd slots leave different antennas.
    std::array<dsp::running_mean, 2> d_sch_gains;

    dsp::chip_sampler d_signal;
    chip_time_t d_time = 0;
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

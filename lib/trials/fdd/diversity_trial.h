// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/diversity_settings.h>
#include <string>

namespace gr::utra_pl::trials {

struct diversity_conditions {
    tx_diversity mode = tx_diversity::mode1;
    std::optional<verification> test;
    std::string profile = "flat";
    double speed_kmh = 3;
    double feedback_error_rate = 0;
    double dpch_ec_ior_db = -15;
    double ior_ioc_db = 9;
};

/// Sums, so that runs can be added.
struct diversity_result {
    double weighted_gain = 0; ///< of channel and weights together, in the slots' middles
    double antenna_gain = 0;  ///< the mean of the two antennas'
    int slots = 0;
    int wrong_weights = 0;
    int blocks = 0;
    int bad_blocks = 0;
    int bits = 0; ///< of the TPC field, which are uncoded
    int bad_bits = 0;

    double gain_db() const { return to_db(weighted_gain / antenna_gain); }
    double mismatch_rate() const { return 1.0 * wrong_weights / slots; }
};

/// A two-antenna downlink over real waveforms, with power control off. The feedback skips
/// the uplink, and has a forced error rate. Many short runs meet more fades than one long
/// one. The runs' seeds count up from `seed`.
UTRA_PL_API diversity_result run_diversity(const diversity_conditions& c,
                                           int runs,
                                           int frames,
                                           uint64_t seed = 0);

} // namespace gr::utra_pl::trials

// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"
#include "trials/fdd/access_trials.h"
#include "trials/fdd/diversity_trial.h"
#include "trials/fdd/sir_trial.h"
#include "trials/tdd/access_trials.h"
#include <numeric>

// Short runs, which take the sanitizers through all that the long ones use.

namespace gr::utra_pl::test {

using namespace trials;

BOOST_AUTO_TEST_SUITE(trials_test)

BOOST_AUTO_TEST_CASE(strong_signals_are_all_received_and_faint_ones_all_lost)
{
    constexpr int count = 20;
    for (const auto& [db, lost] : { std::pair(0, 0), { -40, count } }) {
        BOOST_TEST(missed_preambles({ "case3", 2, db - 10.0 }, count, 1) == lost);
        BOOST_TEST(missed_preambles({ "static", 1, db - 19.0, 700 }, count, 1) == lost);
        BOOST_TEST(lost_messages({ "case3", 2 }, db + 12, count, 1) == lost);
        BOOST_TEST(wrong_indicators(db - 15, count, 1).missed == lost);
        BOOST_TEST(missed_signatures({ "static", 2, db - 3.0 }, count, 1) == lost);
        BOOST_TEST(missed_fpachs({ "static", 1, db - 3.0 }, count, 1) == lost);
    }
}

BOOST_AUTO_TEST_CASE(every_disturbance_leaves_false_alarms_near_a_high_rate)
{
    for (int added = 0; added <= static_cast<int>(disturbance::faded_other_cell);
         ++added) {
        const int alarms =
            false_preambles(static_cast<disturbance>(added), 2, 0.1, 40, 1);
        BOOST_TEST((alarms > 0 && alarms < 90),
                   added << ": " << alarms << " where 60 are due");
    }
}

BOOST_AUTO_TEST_CASE(a_high_sir_is_measured_closely)
{
    const std::vector<double> ratios = sir_ratios(15, 2, 100, 1);
    BOOST_TEST(std::abs(std::accumulate(ratios.begin(), ratios.end(), 0.0) / 100 - 1) <
               0.05);
}

BOOST_AUTO_TEST_CASE(every_diversity_mode_delivers_its_blocks)
{
    for (const tx_diversity mode : { tx_diversity::sttd,
                                     tx_diversity::mode1,
                                     tx_diversity::mode2,
                                     tx_diversity::fb_mode1,
                                     tx_diversity::fb_mode2,
                                     tx_diversity::fb_mode3 }) {
        const diversity_result result =
            run_diversity({ mode, {}, "case1", 3, 0, -8 }, 1, 9);
        BOOST_TEST((result.blocks == 3 && result.bad_blocks == 0));
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::utra_pl::test

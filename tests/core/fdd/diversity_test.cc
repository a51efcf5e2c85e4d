// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"
#include "trials/fdd/diversity_trial.h"

namespace gr::utra_pl::test {

using namespace trials;

BOOST_AUTO_TEST_SUITE(diversity_test)

using mode = tx_diversity;

/// For two Rayleigh antennas: 1 + 1/2 by selection; 1 + (pi/4) sinc(1/4) by four phases;
/// and 1.3 + 0.8 (pi/4) sinc(1/8) by eight phases and powers of 0.8 and 0.2.
constexpr std::array<std::pair<mode, double>, 5> theory_db{ { { mode::fb_mode1, 1.76 },
                                                              { mode::mode1, 2.32 },
                                                              { mode::fb_mode2, 2.32 },
                                                              { mode::mode2, 2.82 },
                                                              { mode::fb_mode3,
                                                                2.82 } } };

BOOST_AUTO_TEST_CASE(gains_are_those_of_theory, long_run())
{
    for (const auto& [chosen, db] : theory_db) {
        for (const auto& [speed_kmh, tolerance_db] :
             { std::pair(0.1, 0.15), std::pair(3.0, 0.3) }) {
            const diversity_result result =
                run_diversity({ chosen, verification::off, "flat", speed_kmh }, 300, 3);
            BOOST_TEST_MESSAGE(static_cast<int>(chosen)
                               << " at " << speed_kmh << " km/h: " << result.gain_db()
                               << " dB");
            BOOST_TEST(std::abs(result.gain_db() - db) < tolerance_db);
            BOOST_TEST(result.wrong_weights == 0);
        }
    }
}

double gaussian_tail(double x) { return std::erfc(x / std::sqrt(2)) / 2; }

/// Of the maximum a posteriori test between two signals `distance` deviations apart.
double map_error(double distance)
{
    const double shift = std::log(0.96 / 0.04) / distance;
    return 0.96 * gaussian_tail(distance / 2 + shift) +
           0.04 * gaussian_tail(distance / 2 - shift);
}

BOOST_AUTO_TEST_CASE(verification_is_as_good_as_the_exact_test, long_run())
{
    // A still channel with a gain of 1 from each antenna. The 4 pilot symbols have an
    // E/N0 of 512 Ec/Ioc in all, and a wrong bit moves antenna 2's weight by 1.
    diversity_conditions c{ mode::mode1, verification::off, "static", 0, 0.04, -21, 0 };
    const double pilot_e_n0 = 512 * power_of_db(c.dpch_ec_ior_db + c.ior_ioc_db);
    const double bit_error = map_error(std::sqrt(2 * pilot_e_n0));
    const diversity_result trusting = run_diversity(c, 3, 1200);
    BOOST_TEST(std::abs(trusting.mismatch_rate() / (1 - 0.96 * 0.96) - 1) < 0.1);

    for (const verification test :
         { verification::two_hypothesis, verification::four_hypothesis }) {
        c.test = test;
        const diversity_result verifying = run_diversity(c, 3, 1200);
        const double exact = 1 - std::pow(1 - bit_error, 2);
        BOOST_TEST_MESSAGE(trusting.mismatch_rate()
                           << " to " << verifying.mismatch_rate() << ", exact " << exact
                           << "; bad bits " << trusting.bad_bits << " to "
                           << verifying.bad_bits);
        BOOST_TEST(std::abs(verifying.mismatch_rate() / exact - 1) < 0.1);
        BOOST_TEST(verifying.bad_bits < trusting.bad_bits);
    }
}

BOOST_AUTO_TEST_CASE(equation_2_of_1999_is_as_good_as_the_exact_test, long_run())
{
    // The two antennas' pilots are orthogonal, and so sqrt(2) apart.
    const diversity_conditions c{
        mode::fb_mode1, verification::two_hypothesis, "static", 0, 0.04, -24, 0
    };
    const double exact = map_error(std::sqrt(4 * 512 * power_of_db(c.dpch_ec_ior_db)));
    const double found = run_diversity(c, 2, 1500).mismatch_rate();
    BOOST_TEST_MESSAGE(found << ", exact " << exact);
    BOOST_TEST(std::abs(found / exact - 1) < 0.15);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::utra_pl::test

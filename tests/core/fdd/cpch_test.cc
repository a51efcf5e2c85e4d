// SPDX-License-Identifier: GPL-3.0-or-later
// The expected powers were worked out from TS 25.214 5.1.3 as it stood in early 2000.
#include "fdd/procedure/pcpch_power.h"
#include "support.h"

using namespace gr::utra_pl;
using namespace gr::utra_pl::fdd;
using boost::test_tools::per_element;

namespace {

/// From a preamble of 0 dBm. Each slot but the first has a command: + up, - down, or .
/// for none.
std::vector<double> powers(int algorithm,
                           double step_db,
                           const std::string& commands,
                           int preamble_slots = 8,
                           double max_dbm = 50)
{
    cpch_settings settings;
    settings.algorithm = algorithm;
    settings.step_db = step_db;
    settings.preamble_slots = preamble_slots;
    settings.beta_c = 15;
    pcpch_power power(settings, { -50, max_dbm }, 0);
    slot_index_t slot = first_pcpch_slot(settings);
    std::vector<double> all{ power.next(slot++, 1) };
    for (const char command : commands)
        if (command != ' ')
            all.push_back(std::round(100 * power.next(slot++,
                                                      command == '+'   ? 1
                                                      : command == '-' ? -1
                                                                       : 0)) /
                          100);
    return all;
}

using dbm = std::vector<double>;

} // namespace

BOOST_AUTO_TEST_SUITE(cpch_test)

BOOST_AUTO_TEST_CASE(the_first_step_is_twice_the_messages_until_the_sign_reverses)
{
    BOOST_TEST(powers(1, 1, "+++--++ +-") == dbm({ 0, 2, 4, 6, 5, 4, 5, 6, 7, 6 }),
               per_element());
    BOOST_TEST(powers(1, 1, "-.-+-") == dbm({ 0, -2, -2, -4, -3, -4 }), per_element());
}

BOOST_AUTO_TEST_CASE(the_first_step_is_at_most_3_db)
{
    BOOST_TEST(powers(1, 2, "--+++") == dbm({ 0, -3, -6, -4, -2, 0 }), per_element());
}

BOOST_AUTO_TEST_CASE(the_message_has_its_own_step_even_without_a_reversal)
{
    BOOST_TEST(powers(1, 1, "+++++++ ++") == dbm({ 0, 2, 4, 6, 8, 10, 12, 14, 15, 16 }),
               per_element());
    BOOST_TEST(powers(1, 2, "++-", 0) == dbm({ 0, 2, 4, 2 }), per_element());
}

BOOST_AUTO_TEST_CASE(algorithm_2_starts_as_algorithm_1_with_2_db)
{
    // The preamble has slots 7 to 14, so its last five are a whole set.
    BOOST_TEST(powers(2, 1, "+- ----- +++++ ++-++") ==
                   dbm({ 0, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2 }),
               per_element());
    BOOST_TEST(powers(2, 2, "++ ++--- -----") ==
                   dbm({ 0, 2, 4, 6, 8, 8, 8, 8, 8, 8, 8, 8, 6 }),
               per_element());
}

BOOST_AUTO_TEST_CASE(the_limit_is_on_both_parts_together)
{
    BOOST_TEST(powers(1, 1, "+++++++ +-", 8, 5) ==
                   dbm({ 0, 2, 4, 5, 5, 5, 5, 5, 1.99, 0.99 }),
               per_element());
}

BOOST_AUTO_TEST_SUITE_END()

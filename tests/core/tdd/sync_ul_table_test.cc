// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"
#include "tdd/air/sync_ul_table.h"
#include <iomanip>

namespace gr::utra_pl::test {

BOOST_AUTO_TEST_SUITE(sync_ul_table_test)

std::string table_text(const std::vector<tdd::long_code>& codes,
                       const std::string& between)
{
    std::ostringstream text;
    text << "Table AA.2\n" << std::setfill('0');
    for (int index = 0; index < size_of(codes); ++index)
        text << std::dec << index << between << std::hex << std::setw(16)
             << codes[index][0] << std::setw(16) << codes[index][1] << '\n';
    return text.str();
}

std::string in_utf16(const std::string& text)
{
    std::string wide = "\xff\xfe";
    for (const char c : text)
        wide += { c, '\0' };
    return wide;
}

void damage(std::string& text, random_source& random)
{
    const auto place = [&] { return random.below(size_of(text)); };
    const std::string piece =
        random.pick<std::string>({ "",
                                   std::string(1, static_cast<char>(random.below(256))),
                                   "\n",
                                   "0x",
                                   ".",
                                   "#",
                                   " 7 ",
                                   std::string(40, '9'),
                                   text.substr(place(), random.below(80)) });
    text.replace(place(), random.below(3) * random.below(20), piece);
}

/// A changed digit cannot be noticed, but no damage may reach beyond its own rows.
BOOST_AUTO_TEST_CASE(a_damaged_table_is_refused_or_differs_only_where_it_is_damaged)
{
    random_source random(1);
    std::vector<tdd::long_code> codes(256);
    for (tdd::long_code& code : codes)
        code = { random(), random() };
    const std::vector<std::string> forms{ table_text(codes, ","),
                                          table_text(codes, "\n"),
                                          in_utf16(table_text(codes, " 0x")) };
    const char* more = std::getenv("UTRA_PL_FUZZ_RUNS");
    int read = 0;
    for (int run = 0; run < (more != nullptr ? std::stoi(more) : 2000); ++run) {
        std::string text = random.pick(forms);
        const int places = 1 + random.below(2);
        for (int i = 0; i < places; ++i)
            damage(text, random);
        const std::string complaint = complaint_of([&] {
            const auto found = tdd::parse_sync_ul_table(text, "table");
            BOOST_TEST_REQUIRE(found.size() == codes.size());
            int changed = 0;
            for (size_t i = 0; i < codes.size(); ++i)
                changed += found[i] != codes[i] ? 1 : 0;
            BOOST_TEST(changed <= 2 * places);
            ++read;
        });
        BOOST_TEST((complaint.empty() || complaint.rfind("table", 0) == 0), complaint);
    }
    BOOST_TEST(read > 0);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::utra_pl::test

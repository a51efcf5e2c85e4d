// SPDX-License-Identifier: GPL-3.0-or-later
#include "propagation/profiles.h"

#include <gnuradio/utra_pl/channel_settings.h>

namespace gr::utra_pl {
namespace propagation {
namespace {

/// Annex B.2 of TS 25.101, and of TS 25.104, which differs only in its case 4.
std::vector<profile> make_profiles()
{
    const std::vector<tap> one{ { 0, 0 } };
    const std::vector<tap> weak_echo{ { 0, 0 }, { 976, -10 } };
    const std::vector<tap> four_close{ { 0, 0 }, { 260, -3 }, { 521, -6 }, { 781, -9 } };
    const std::vector<tap> pedestrian_a{
        { 0, 0 }, { 110, -9.7 }, { 190, -19.2 }, { 410, -22.8 }
    };
    const std::vector<tap> pedestrian_b{ { 0, 0 },     { 200, -0.9 },  { 800, -4.9 },
                                         { 1200, -8 }, { 2300, -7.8 }, { 3700, -23.9 } };
    const std::vector<tap> vehicular_a{ { 0, 0 },      { 310, -1 },   { 710, -9 },
                                        { 1090, -10 }, { 1730, -15 }, { 2510, -20 } };
    return {
        { "static", false, 0, one },
        { "flat", true, 3, one },
        { "case1", true, 3, weak_echo },
        { "case2", true, 3, { { 0, 0 }, { 976, 0 }, { 20000, 0 } } },
        { "case3", true, 120, four_close },
        { "case4", true, 3, { { 0, 0 }, { 976, 0 } } },
        { "case5", true, 50, weak_echo },
        { "case6", true, 250, four_close },
        { "case4_node_b", true, 250, four_close },
        { "pa3", true, 3, pedestrian_a },
        { "pb3", true, 3, pedestrian_b },
        { "va30", true, 30, vehicular_a },
        { "va120", true, 120, vehicular_a },
        // Annex B of TS 25.102, for 1.28 Mcps. Unconfirmed.
        { "tdd_case1", true, 3, { { 0, 0 }, { 2928, -10 } } },
        { "tdd_case2", true, 3, { { 0, 0 }, { 2928, 0 }, { 12000, 0 } } },
        { "tdd_case3", true, 120, { { 0, 0 }, { 781, -3 }, { 1563, -6 }, { 2344, -9 } } },
    };
}

const std::vector<profile>& profiles()
{
    static const std::vector<profile> all = make_profiles();
    return all;
}

} // namespace

const profile* find_profile(const std::string& name)
{
    for (const profile& candidate : profiles())
        if (candidate.name == name)
            return &candidate;
    return nullptr;
}

} // namespace propagation

std::vector<std::string> channel_profiles()
{
    std::vector<std::string> names;
    for (const auto& profile : propagation::profiles())
        names.push_back(profile.name);
    return names;
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::utra_pl::propagation {

struct tap {
    double delay_ns;
    double relative_power_db;
};

struct profile {
    std::string name;
    bool fades;
    double speed_kmh;
    std::vector<tap> taps;
};

/// Null if there is none of that name.
const profile* find_profile(const std::string& name);

} // namespace gr::utra_pl::propagation

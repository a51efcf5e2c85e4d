// SPDX-License-Identifier: GPL-3.0-or-later
// The detection and error rates that docs/figures.md gives.
#include "fdd/trials.h"

#include <cstdio>

using namespace gr::utra_pl::test;

int main()
{
    std::puts("Preambles, Pfa 1e-3, 20000 trials\nchannel  antennas  Ec/N0  offset  Pd");
    for (const conditions& c : { conditions{ "static", 1, -21 },
                                 { "static", 1, -21.5 },
                                 { "static", 2, -23.5 },
                                 { "static", 2, -24 },
                                 { "case3", 1, -13 },
                                 { "case3", 2, -18 },
                                 { "static", 1, -21, 300 },
                                 { "static", 1, -21, 600 } })
        std::printf("%-8s %8d %6.1f %7.0f  %.4f\n",
                    c.profile.c_str(),
                    c.antennas,
                    c.ec_n0_db,
                    c.cfo_hz,
                    detection_rate(c, 20000));

    std::puts("\nFalse alarms over those asked for, Pfa 1e-3, 40000 access slots");
    for (const auto& [name, disturb] : disturbances())
        std::printf(
            "%-36s %.2f\n", name.c_str(), false_alarm_ratio(disturb, 1e-3, 40000));

    std::puts("\nMessages of 168 bits, 5000 trials\nchannel  antennas  Eb/N0  lost");
    for (const auto& [c, eb_n0_db] : { std::pair(conditions{ "static", 1 }, 6.5),
                                       { { "static", 1 }, 6.0 },
                                       { { "static", 2 }, 3.5 },
                                       { { "case3", 1 }, 10.0 },
                                       { { "case3", 2 }, 7.0 } })
        std::printf("%-8s %8d %6.1f  %.4f\n",
                    c.profile.c_str(),
                    c.antennas,
                    eb_n0_db,
                    message_error_rate(c, eb_n0_db, 5000));
}

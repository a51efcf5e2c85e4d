// SPDX-License-Identifier: GPL-3.0-or-later
// The diversity figures of docs/figures.md. `speed` or `bler` picks one table.
#include "fdd/diversity_trial.h"

#include <cstdio>

using namespace gr::utra_pl;
using namespace gr::utra_pl::test;

namespace {

void print_gain_against_speed()
{
    std::puts("Gain in dB over STTD's, flat fading, no feedback errors\n km/h  mode1  "
              "mode2  fb_mode1  fb_mode2  fb_mode3");
    for (const double speed_kmh : { 3, 10, 20, 30, 50, 70, 100, 120, 160 }) {
        std::printf("%5.0f", speed_kmh);
        for (const auto mode : { tx_diversity::mode1,
                                 tx_diversity::mode2,
                                 tx_diversity::fb_mode1,
                                 tx_diversity::fb_mode2,
                                 tx_diversity::fb_mode3 })
            std::printf("  %7.2f",
                        run_diversity(
                            { mode, {}, "flat", speed_kmh }, speed_kmh < 20 ? 100 : 25, 8)
                            .gain_db());
        std::puts("");
    }
}

void print_block_error_rates()
{
    std::puts(
        "Case 1, Ior/Ioc 9 dB, 4 % feedback errors, 2400 blocks\nmode   Ec/Ior  BLER");
    for (const auto& [name, mode, first_db] :
         { std::tuple("sttd", tx_diversity::sttd, -21.0),
           { "mode1", tx_diversity::mode1, -22.5 },
           { "mode2", tx_diversity::mode2, -20.5 } }) {
        for (const double db : { first_db, first_db + 1.5 }) {
            const diversity_result result =
                run_diversity({ mode, {}, "case1", 3, 0.04, db }, 200, 27);
            std::printf(
                "%-6s %6.1f  %.4f\n", name, db, 1.0 * result.bad_blocks / result.blocks);
            std::fflush(stdout);
        }
    }
}

} // namespace

int main(int argc, char** argv)
{
    const std::string only = argc > 1 ? argv[1] : "";
    if (only != "bler")
        print_gain_against_speed();
    if (only != "speed")
        print_block_error_rates();
}

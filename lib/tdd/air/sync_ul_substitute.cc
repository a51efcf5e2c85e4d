// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd/air/sync_ul_table.h"
#include "tdd/air/timing.h"

#include <bitset>
#include <random>

namespace gr::utra_pl::tdd {
namespace {

constexpr int max_sidelobe = 18;
constexpr int max_cross_correlation = 28;

using code_bits = std::bitset<sync_ul_chips>;

code_bits bits_of(const long_code& code)
{
    return code_bits(code[0]) << 64 | code_bits(code[1]);
}

/// Whether the correlation stays within `limit` when `a` is from `first_lag` chips early.
bool stays_within(const code_bits& a, const code_bits& b, int first_lag, int limit)
{
    for (int lag = first_lag; lag < sync_ul_chips - limit; ++lag) {
        const auto differences = static_cast<int>(((a << lag ^ b) >> lag).count());
        if (std::abs(sync_ul_chips - lag - 2 * differences) > limit)
            return false;
    }
    return true;
}

} // namespace

std::vector<long_code> substitute_sync_ul_group(int group)
{
    std::mt19937_64 draw(group);
    std::vector<long_code> kept;
    while (size_of(kept) < signature_count) {
        const long_code candidate{ draw(), draw() };
        const code_bits own = bits_of(candidate);
        const auto differs_from = [&own](const long_code& other) {
            return stays_within(own, bits_of(other), 0, max_cross_correlation) &&
                   stays_within(bits_of(other), own, 1, max_cross_correlation);
        };
        if (stays_within(own, own, 1, max_sidelobe) &&
            std::all_of(kept.begin(), kept.end(), differs_from))
            kept.push_back(candidate);
    }
    return kept;
}

} // namespace gr::utra_pl::tdd

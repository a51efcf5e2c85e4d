// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/rate_matching.h"
#include "coding/interleavers.h"

#include <array>
#include <numeric>

namespace gr::utra_pl::coding {

bit_map rate_matching(int in_bits, int out_bits, int e_ini)
{
    const int e_plus = 2 * in_bits;
    const int e_minus = 2 * std::abs(out_bits - in_bits);
    bit_map map;
    int e = e_ini;
    for (int bit = 0; bit < in_bits; ++bit) {
        int changes = 0;
        for (e -= e_minus; e <= 0; e += e_plus)
            ++changes;
        map.insert(map.end(), out_bits > in_bits ? 1 + changes : 1 - changes, bit);
    }
    return map;
}

int uplink_e_ini(int in_bits, int out_bits, int frames, int frame)
{
    const int n = in_bits;
    const int delta = out_bits - in_bits;
    const int r = floor_mod(delta, n);
    const int64_t q = r != 0 && 2 * r <= n ? ceil_div(n, r) : -(n / (n - r));

    // q' is a multiple of 1 / frames, so it is kept times `frames`.
    const int64_t scaled_q = q * frames + (q % 2 == 0 ? std::gcd(q, frames) : 0);
    std::array<int64_t, 8> shifts{};
    for (int x = 0; x < frames; ++x) {
        const int64_t t = std::abs(floor_div(x * scaled_q, frames));
        shifts[t % frames] = t / frames;
    }
    return floor_mod(
        2 * shifts[first_interleaver_column(frames, frame)] * std::abs(delta) + 1, 2 * n);
}

} // namespace gr::utra_pl::coding

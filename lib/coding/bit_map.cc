// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/bit_map.h"

#include <algorithm>
#include <numeric>

namespace gr::utra_pl::coding {

bit_map consecutive_bits(int count, int first)
{
    bit_map map(count);
    std::iota(map.begin(), map.end(), first);
    return map;
}

bit_map chain(const bit_map& first, const bit_map& second)
{
    bit_map map(second.size());
    std::transform(second.begin(), second.end(), map.begin(), [&](int from) {
        return from == no_bit ? no_bit : first[from];
    });
    return map;
}

soft_vector gather(const bit_vector& bits, const bit_map& map)
{
    soft_vector values(map.size());
    std::transform(map.begin(), map.end(), values.begin(), [&](int from) {
        return from == no_bit ? 0 : sign_of_bit(bits[from]);
    });
    return values;
}

void scatter(const float* received, const bit_map& map, soft_vector& soft)
{
    for (size_t i = 0; i < map.size(); ++i)
        if (map[i] != no_bit)
            soft[map[i]] += received[i];
}

} // namespace gr::utra_pl::coding

// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/interleavers.h"

#include <array>

namespace gr::utra_pl::coding {

int first_interleaver_column(int frames, int frame)
{
    constexpr std::array<int, 8> of_80_ms{ 0, 4, 2, 6, 1, 5, 3, 7 };
    return of_80_ms[frame] * frames / 8;
}

bit_map first_interleaver(int tti_bits, int frames, int frame)
{
    bit_map map;
    const int64_t padded_bits = round_up(tti_bits, frames);
    for (int bit = first_interleaver_column(frames, frame); bit < padded_bits;
         bit += frames)
        map.push_back(bit < tti_bits ? bit : no_bit);
    return map;
}

bit_map second_interleaver(int frame_bits)
{
    constexpr std::array<int, 30> columns{ 0,  20, 10, 5,  15, 25, 3,  13, 23, 8,
                                           18, 28, 1,  11, 21, 6,  16, 26, 4,  14,
                                           24, 19, 9,  29, 12, 2,  7,  22, 27, 17 };
    bit_map map;
    for (const int column : columns)
        for (int bit = column; bit < frame_bits; bit += size_of(columns))
            map.push_back(bit);
    return map;
}

} // namespace gr::utra_pl::coding

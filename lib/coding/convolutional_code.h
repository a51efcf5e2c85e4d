// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

namespace gr::utra_pl::coding {

/// The K = 9 codes of rate 1/2 and 1/3, with their tail (TS 25.212 4.2.3.1).
class convolutional_code
{
public:
    static constexpr int tail_bits = 8;

    /// `inverse_rate` is 2 or 3.
    explicit convolutional_code(int inverse_rate);

    int coded_size(int block_bits) const
    {
        return size_of(d_generators) * (block_bits + tail_bits);
    }

    bit_vector encode(const bit_vector& block) const;

    /// The most likely block, from coded_size(block_bits) soft values.
    bit_vector decode(const float* soft, int block_bits) const;

private:
    std::vector<unsigned> d_generators; ///< bit 0 taps the newest input
    float_vector d_branch_signs;
};

} // namespace gr::utra_pl::coding

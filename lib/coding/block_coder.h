// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/convolutional_code.h"

namespace gr::utra_pl::coding {

struct decoded_block {
    bit_vector bits;
    bool crc_ok = false;
};

/// One transport block to coded bits and back: CRC, code block segmentation and the
/// convolutional code (TS 25.212 4.2.1 to 4.2.3).
class block_coder
{
public:
    block_coder(int block_bits, int crc_bits, int inverse_rate);

    int coded_size() const { return d_segments * d_code.coded_size(d_segment_bits); }

    bit_vector encode(const bit_vector& block) const;
    decoded_block decode(const soft_vector& soft) const;

private:
    convolutional_code d_code;
    int d_crc_bits;
    int d_segments;
    int d_segment_bits;
    int d_filler_bits;
};

} // namespace gr::utra_pl::coding

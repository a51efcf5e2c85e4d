// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/air/bch.h"
#include "base/bits.h"
#include "coding/interleavers.h"

namespace gr::utra_pl::fdd {

bit_vector bch_block(int sfn, const bit_vector& payload)
{
    bit_vector block;
    append_field(sfn / 2, bch_sfn_bits, block);
    block.insert(block.end(), payload.begin(), payload.end());
    return block;
}

int sfn_of_bch_block(const bit_vector& block)
{
    return 2 * read_field(block, 0, bch_sfn_bits);
}

bch_coder::bch_coder() : d_coder(bch_block_bits, 16, 2)
{
    for (int frame = 0; frame < 2; ++frame) {
        const auto map =
            coding::chain(coding::first_interleaver(d_coder.coded_size(), 2, frame),
                          coding::second_interleaver(pccpch_frame_bits));
        d_map.insert(d_map.end(), map.begin(), map.end());
    }
}

soft_vector bch_coder::encode(const bit_vector& block) const
{
    return coding::gather(d_coder.encode(block), d_map);
}

coding::decoded_block bch_coder::decode(const soft_vector& two_frames) const
{
    soft_vector coded(d_coder.coded_size());
    coding::scatter(two_frames.data(), d_map, coded);
    return d_coder.decode(coded);
}

} // namespace gr::utra_pl::fdd

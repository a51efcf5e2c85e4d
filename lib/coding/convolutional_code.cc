// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/convolutional_code.h"
#include "coding/viterbi.h"

namespace gr::utra_pl::coding {
namespace {

/// The standard's octal form has the newest input on its top bit.
constexpr unsigned newest_first(unsigned octal)
{
    unsigned mirrored = 0;
    for (int i = 0; i <= convolutional_code::tail_bits; ++i)
        mirrored = mirrored << 1 | ((octal >> i) & 1);
    return mirrored;
}

} // namespace

convolutional_code::convolutional_code(int inverse_rate)
{
    if (inverse_rate == 2)
        d_generators = { newest_first(0561), newest_first(0753) };
    else
        d_generators = { newest_first(0557), newest_first(0663), newest_first(0711) };
    for (const unsigned generator : d_generators)
        for (unsigned state = 0; state < trellis_states / 2; ++state)
            d_branch_signs.push_back(
                sign_of_bit(__builtin_parity(state << 1 & generator)));
}

bit_vector convolutional_code::encode(const bit_vector& block) const
{
    bit_vector coded;
    coded.reserve(coded_size(size_of(block)));
    unsigned shift_register = 0;
    for (int i = 0; i < size_of(block) + tail_bits; ++i) {
        shift_register = shift_register << 1 | (i < size_of(block) ? block[i] : 0);
        for (const unsigned generator : d_generators)
            coded.push_back(__builtin_parity(shift_register & generator));
    }
    return coded;
}

bit_vector convolutional_code::decode(const float* soft, int block_bits) const
{
    bit_vector bits(block_bits + tail_bits);
    viterbi(
        soft, d_branch_signs.data(), size_of(d_generators), bits.data(), size_of(bits));
    bits.resize(block_bits);
    return bits;
}

} // namespace gr::utra_pl::coding

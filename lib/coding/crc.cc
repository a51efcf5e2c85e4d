// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/crc.h"

#include <boost/crc.hpp>

#include <stdexcept>

namespace gr::utra_pl::coding {
namespace {

template <int Bits>
uint32_t divide(const bit_vector& block, uint32_t polynomial)
{
    boost::crc_basic<Bits> crc(polynomial);
    for (const uint8_t bit : block)
        crc.process_bit(bit != 0);
    return crc.checksum();
}

uint32_t remainder_of(const bit_vector& block, int crc_bits)
{
    switch (crc_bits) {
    case 0:
        return 0;
    case 8:
        return divide<8>(block, 0x9B);
    case 12:
        return divide<12>(block, 0x80F);
    case 16:
        return divide<16>(block, 0x1021);
    case 24:
        return divide<24>(block, 0x800063);
    default:
        throw std::invalid_argument("a CRC has 0, 8, 12, 16 or 24 bits");
    }
}

} // namespace

bit_vector with_crc(bit_vector block, int crc_bits)
{
    const uint32_t remainder = remainder_of(block, crc_bits);
    for (int i = 0; i < crc_bits; ++i) // reversed: the D^0 coefficient goes first
        block.push_back((remainder >> i) & 1);
    return block;
}

bool crc_holds(const bit_vector& word, int crc_bits)
{
    return with_crc({ word.begin(), word.end() - crc_bits }, crc_bits) == word;
}

} // namespace gr::utra_pl::coding

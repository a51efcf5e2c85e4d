// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/tfci.h"
#include "base/types.h"

namespace gr::utra_pl::coding {
namespace {

/// Bit i of entry n is M(i, n) of table 8.
constexpr std::array<uint32_t, 10> basis{ 0x2AAAD555, 0x33336666, 0x3C3C7878, 0x3FC07F80,
                                          0xBFFF8000, 0xFFFFFFFF, 0xBB83E30A, 0x38EDD9C0,
                                          0x35364FA8, 0x22BD761C };

} // namespace

uint32_t encode_tfci(int tfci)
{
    uint32_t word = 0;
    for (int n = 0; n < size_of(basis); ++n)
        word ^= ((tfci >> n) & 1) * basis[n];
    return word;
}

int decode_tfci(const tfci_soft_word& soft, int count)
{
    int best = 0;
    float best_match = -INFINITY;
    for (int tfci = 0; tfci < count; ++tfci) {
        const uint32_t word = encode_tfci(tfci);
        float match = 0;
        for (int i = 0; i < tfci_code_bits; ++i)
            match += soft[i] * sign_of_bit(static_cast<int>((word >> i) & 1));
        if (match > best_match) {
            best_match = match;
            best = tfci;
        }
    }
    return best;
}

} // namespace gr::utra_pl::coding

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

/// The (32, 10) code of the transport format combination indicator (TS 25.212 4.3.3).
namespace gr::utra_pl::coding {

constexpr int tfci_values = 1024;
constexpr int tfci_code_bits = 32;

/// Soft values of b0..b31; zero for those not sent.
using tfci_soft_word = std::array<float, tfci_code_bits>;

/// Bit i of the result is b(i).
uint32_t encode_tfci(int tfci);

/// The most likely of the values 0..count-1.
int decode_tfci(const tfci_soft_word& soft, int count);

} // namespace gr::utra_pl::coding

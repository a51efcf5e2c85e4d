// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

/// CRC attachment (TS 25.212 4.2.1). The size is 0, 8, 12, 16 or 24 bits.
namespace gr::utra_pl::coding {

bit_vector with_crc(bit_vector block, int crc_bits);

/// `word` is a block followed by its parity bits.
bool crc_holds(const bit_vector& word, int crc_bits);

} // namespace gr::utra_pl::coding

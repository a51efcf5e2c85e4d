// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/bit_map.h"

namespace gr::utra_pl::coding {

/// The column P1 that a frame takes in a TTI of 1, 2, 4 or 8 frames (TS 25.212 4.2.5).
int first_interleaver_column(int frames, int frame);

/// One frame's share of a TTI's bits: equalisation, first interleaver and segmentation
/// (TS 25.212 4.2.4 to 4.2.6).
bit_map first_interleaver(int tti_bits, int frames, int frame);

/// TS 25.212 4.2.11.
bit_map second_interleaver(int frame_bits);

} // namespace gr::utra_pl::coding

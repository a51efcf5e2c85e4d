// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/transport.h"

/// Rate matching and multiplexing of a frame's transport channels (TS 25.212 4.2.7 to
/// 4.2.9), up to the second interleaver.
namespace gr::utra_pl::coding {

/// The sum of RM times bits a frame, in an uplink frame of this combination.
int64_t uplink_weighted_bits(const transport_set& set, int tfci);

/// The channels in `tfci` share all `frame_bits`.
bit_map
uplink_multiplex(const transport_set& set, int tfci, int64_t frame, int frame_bits);

/// Each channel's bits in a frame of the downlink, which are the same in every frame.
std::vector<int> downlink_shares(const transport_set& set, int frame_bits);

/// With fixed positions, a channel without a block leaves DTX in its place. Otherwise the
/// others close up.
bit_map downlink_multiplex(const transport_set& set,
                           const std::vector<int>& shares,
                           int tfci,
                           int64_t frame,
                           bool fixed_positions);

} // namespace gr::utra_pl::coding

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>

#include <complex>
#include <cstdint>
#include <vector>

/// The codes of UTRA FDD. A number out of range throws std::invalid_argument.
namespace gr::utra_pl::fdd {

using real_code = std::vector<int8_t>;                 ///< +1 and -1
using complex_code = std::vector<std::complex<float>>; ///< +-1 +-j, unless stated

/// C(spreading_factor, index) (TS 25.213 4.3.1.1).
UTRA_PL_API real_code ovsf_code(int spreading_factor, int index);

/// One frame of downlink code 0..24575. Primary code m is number 16 m (TS 25.213 5.2.2).
UTRA_PL_API complex_code downlink_scrambling_code(int number);

/// One frame of uplink long code 0..16777215 (TS 25.213 4.3.2.2).
UTRA_PL_API complex_code uplink_scrambling_code(int number);

/// One frame of the message part's code 0..8191 (TS 25.213 4.3.2.5).
UTRA_PL_API complex_code prach_message_scrambling_code(int number);

/// The 4096 chips of preamble scrambling code 0..8191 (TS 25.213 4.3.3.2).
UTRA_PL_API real_code prach_preamble_scrambling_code(int number);

/// 4096 chips of magnitude 1 (TS 25.213 4.3.3.1).
UTRA_PL_API complex_code prach_preamble(int scrambling_code, int signature);

/// The 32 values of signature 0..15 (TS 25.211 5.3.3.7).
UTRA_PL_API real_code aich_signature(int signature);

/// Without the factor 1 + j (TS 25.213 5.2.3.1). `number` is 1..16.
UTRA_PL_API real_code primary_sync_code();
UTRA_PL_API real_code secondary_sync_code(int number);

/// The secondary code, 1..16, that a code group sends in a slot (TS 25.213 5.2.3.2).
UTRA_PL_API int secondary_sync_number(int group, int slot);

/// The access slot that a sub-channel has in a frame, or -1 (TS 25.214 6.1.1).
UTRA_PL_API int rach_access_slot(int subchannel, int sfn);

/// The fields of a downlink DPCH slot, in the order sent.
struct slot_fields {
    int spreading_factor;
    int data1_bits;
    int tpc_bits;
    int tfci_bits;
    int data2_bits;
    int pilot_bits;
};

/// Of slot format 0..16 (TS 25.211 5.3.2).
UTRA_PL_API slot_fields downlink_slot_format(int number);

} // namespace gr::utra_pl::fdd

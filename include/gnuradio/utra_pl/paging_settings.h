// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/common_settings.h>

#include <cstdint>
#include <optional>

namespace gr::utra_pl {

/// A cell's PICH and PCH, which both ends must agree on.
struct paging_settings {
    standard_version version =
        standard_version::release_99; ///< draft_1999 has two indicators for each group
    int indicators = 72;              ///< Np, in a frame; 18, 36, 72 or 144
    int drx_cycle_frames =
        8;                ///< from one of a UE's occasions to the next; 8, 16, ... 512
    int pich_code = 72;   ///< at SF 256; 2..255
    int sccpch_code = 37; ///< at SF 128; 1..127
    int frame_offset_chips =
        0; ///< of the S-CCPCH from the P-CCPCH; 0..38144, a multiple of 256
    double pich_ec_ior_db = -15;   ///< on top of the cell's power; -60..0
    double sccpch_ec_ior_db = -10; ///< likewise, while there is a message
};

struct paging_transmitter_settings {
    paging_settings paging;
    int primary_code = 0;        ///< 0..511
    double power_dbm = 43;       ///< the cell's Ior
    int antennas = 1;            ///< 1, or 2 with STTD
    int64_t start_chip_time = 0; ///< of the first sample
    double duration_s = 0;       ///< 0: endless
};

struct paging_receiver_settings {
    paging_settings paging;
    std::optional<int64_t> imsi =
        0; ///< up to 15 digits; unset: every indicator of every frame is read
    bool read_both_indicators = true; ///< under draft_1999; false: PI1 alone
};

} // namespace gr::utra_pl

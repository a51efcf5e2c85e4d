// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/common_settings.h>
#include <gnuradio/utra_pl/stream_settings.h>
#include <gnuradio/utra_pl/tdd_cell.h>

namespace gr::utra_pl {

struct dwpts_search_settings {
    std::optional<int> cell_parameter; ///< look for this cell alone; 0..127
    int search_subframes = 8;          ///< the least signal that one search uses; 8..64
    int max_cells = 1;                 ///< how many of the strongest are tracked; 1..8
    double max_offset_hz = 56e3;       ///< as in cell_search_settings
};

/// The window is around the arrival of a signature that is on time.
struct sync_ul_settings {
    int code_group = 0;        ///< 0..31
    std::string sync_ul_table; ///< as in tdd_cell
    int antennas = 1;          ///< 1 or 2
    double pfa = 1e-3;         ///< for one signature in one sub-frame; 1e-12..0.1
    int early_chips = 96;      ///< 0..128; 96 is the end of the DwPTS
    int late_chips = 32;       ///< 0..127
};

/// A UE's own part in random access.
struct tdd_rach_settings {
    std::string payload_hex;       ///< if not empty, one request with it is waiting
    double max_power_dbm = 24;     ///< -50..33
    int max_attempts = 8;          ///< of the whole procedure, for one request; 1..64
    int max_backoff_subframes = 3; ///< the random delay before a repeat; 0..1000
    /// The first timing advance follows from the path loss, by this model of it.
    double loss_at_1_km_db = 98.5;  ///< 40..200; the default is free space at 2 GHz
    double loss_per_decade_db = 20; ///< 10..60
    uint64_t seed = 1;
};

struct tdd_downlink_settings {
    double dwpch_power_db = 0;      ///< over the P-CCPCH's; -30..10
    double fpach_power_db = -3;     ///< of each FPACH and the FACH, likewise
    double max_slot_power_dbm = 43; ///< of all the channels in a slot
    int bch_period = 1;          ///< one 20 ms in this many has a P-CCPCH; 1, 2, 4 or 8
    std::string bch_payload_hex; ///< the 235 bits after the SFN; empty: random
    int64_t start_chip_time = 0; ///< of the first sample
    double duration_s = 0;       ///< 0: endless
    loop_mode loop = loop_mode::lock_step;
    uint64_t seed = 1;
};

struct tdd_ue_settings {
    tdd_cell cell;
    tdd_rach_settings access; ///< its max_power_dbm and seed serve the connection too
    loop_mode loop = loop_mode::lock_step;
    double max_offset_hz = 56e3; ///< as in cell_search_settings
};

struct tdd_node_b_settings {
    tdd_cell cell;
    tdd_downlink_settings downlink; ///< its seed serves the connections too
    int antennas = 1;               ///< receiving; 1 or 2
    double sync_ul_pfa = 1e-3;      ///< these three as in sync_ul_settings
    int early_chips = 96;
    int late_chips = 32;
};

/// The packets that sync_ul_detector needs.
UTRA_PL_API framing sync_ul_framing();

/// The packets that an fpach_detector for the same cell needs.
UTRA_PL_API framing fpach_framing(const tdd_cell& cell);

/// The packets that a joint_detector with the same settings needs.
UTRA_PL_API framing joint_framing(const tdd_cell& cell, tdd_direction direction);

} // namespace gr::utra_pl

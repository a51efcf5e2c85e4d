// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/common_settings.h>

#include <cstdint>
#include <optional>

namespace gr::utra_pl {

/// The UE's inner loop (TS 25.214 5.1.2).
struct uplink_power_settings {
    bool enabled = true; ///< false: the commands are ignored
    int algorithm = 1;   ///< 1 or 2
    double step_db = 1;  ///< 1 or 2; 0.25..1.5 under draft_1999

    /// Of the DPCCH. Unset: power_offset_db less the CPICH's RSCP.
    std::optional<double> initial_power_dbm;
    double power_offset_db = -88; ///< DPCCH_Power_offset
    double max_power_dbm = 24;    ///< the limits are on the total power
    double min_power_dbm = -50;

    /// The power control preamble: 0..7 frames, or under draft_2000 0 or 8 slots.
    int preamble_frames = 0;
    int preamble_slots = 0;

    double reliable_sir_db = 0; ///< PC_thr, for draft_1999
};

/// When the UE counts its downlink as in sync (TS 25.214 4.3.1.2, 5.1.2.2.1.1).
struct ue_sync_settings {
    bool enabled = true;   ///< false: the uplink starts at once, and never stops
    double q_in_db = -1;   ///< as a mean SIR of the pilot field
    double q_out_db = -5;  ///< at most q_in_db
    int freeze_frames = 4; ///< N_out_synch_frames_2, for draft_2000
    int off_frames = 16;   ///< N_out_synch_frames_1, likewise
};

/// When a Node B counts the uplink as in sync (TS 25.214 4.3.3).
struct node_b_sync_settings {
    double q_in_db = -4; ///< as a frame's mean SIR
    double q_out_db = -10;
    int in_sync_frames = 1;      ///< N_INSYNC_IND; 1..256
    int out_of_sync_frames = 20; ///< N_OUTSYNC_IND; 1..256
    int failure_frames = 50;     ///< T_RLFAILURE; 0..2550
    int initial_pairs = 3;       ///< of "0 1" before each "1", until then; 0..30
};

/// A Node B's inner loop (TS 25.214 5.2.1). Powers are of the data, over the CPICH's.
struct downlink_power_settings {
    bool enabled = true; ///< false: the commands are ignored
    int dpc_mode = 0;    ///< 1: each command is sent in three slots
    double step_db = 1;  ///< 0.5, 1, 1.5 or 2; 0.25..1.5 under draft_1999
    double initial_power_db = -5;
    double max_power_db = 7;
    double min_power_db = -35;

    /// Limited power increase: Power_Raise_Limit, 0..10, over a window of 1..60.
    std::optional<double> raise_limit_db;
    int raise_window = 10;

    /// Balancing (TS 25.433 8.3.7) draws the power towards this reference.
    std::optional<double> balance_reference_db;
    double balance_ratio = 0.5;    ///< r; 0..1
    int balance_period_frames = 2; ///< 1..256
    int balance_step_slots = 4;    ///< 1 dB at most in this many; 1..10
};

struct tpc_generator_settings {
    double sir_target_db = 6; ///< -20..40
    int dpc_mode = 0;         ///< 1: each command is sent in three slots
    int initial_pairs = 0;    ///< as in node_b_sync_settings
    bool outer_loop = false;  ///< whether to wait for an outer_loop block's targets
    int links = 1;            ///< a link set's receivers, whose SIRs are added; 1..6
};

struct outer_loop_settings {
    double bler_target = 0.01; ///< 1e-4..0.5
    double sir_target_db = 6;  ///< at the start
    double step_db = 0.5;      ///< the rise for a bad block; 0.01..3
    double min_target_db = -8;
    double max_target_db = 20;
    int cells = 1; ///< a block is good if any of this many receivers has it; 1..6
};

struct apply_power_settings {
    int samples_per_chip = 1;    ///< 1..16
    int64_t start_chip_time = 0; ///< of the first sample
    double initial_power_dbm = 0;

    /// Lock-step: the chips from here on wait for their messages, which come this often.
    int64_t first_change_chip_time = 0;
    int period_chips = 2560;
    loop_mode loop = loop_mode::lock_step;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/transport_settings.h>

#include <optional>
#include <string>

namespace gr::utra_pl {

enum class tdd_direction { uplink, downlink };
enum class tdd_modulation { qpsk, psk8 };

enum class tdd_diversity {
    none,
    tstd, ///< the whole downlink changes antenna every sub-frame
    sctd, ///< the P-CCPCH goes out on both antennas, on different codes
};

/// Neighbouring channelisation codes in one slot, which share a midamble and a power.
struct tdd_codes {
    int slot = 0;                ///< 0..6
    int spreading_factor = 16;   ///< 1, 2, 4, 8 or 16; on the downlink 1 or 16
    int first_code = 1;          ///< counted from 1
    int count = 1;               ///< at most 2 on the uplink
    std::optional<int> midamble; ///< k, 1..K; unset: the first code's by default
};

/// An FPACH, and the PRACHs that it gives out (TS 25.224 5.6.1).
struct tdd_fpach {
    tdd_codes codes{ 0, 16, 7, 1, std::nullopt };
    int message_subframes = 2; ///< L; 1, 2 or 4
    /// N_RACH of them, at most L. Each is one code of SF 4, 8 or 16.
    std::vector<tdd_codes> prachs{ { 1, 8, 1, 1, std::nullopt } };
};

struct tdd_service_class {
    std::vector<int> signatures{ 0, 1, 2, 3, 4, 5, 6, 7 };
    std::vector<int> subchannels; ///< empty: all
};

/// Random access (TS 25.224 5.6.2).
struct tdd_access {
    std::vector<tdd_fpach> fpachs{ tdd_fpach() };                          ///< 1..8
    std::vector<tdd_service_class> service_classes{ tdd_service_class() }; ///< 1..8
    int subchannels = 1;            ///< N; 1, 2, 4 or 8
    int max_transmissions = 8;      ///< M; 1, 2, 4 or 8
    int wait_subframes = 4;         ///< WT; 1..4
    int ramp_db = 2;                ///< 0..3
    double uppch_target_dbm = -106; ///< PRX_UpPCHdes; -120..-58
    double prach_target_dbm = -100; ///< PRX_PRACHdes; -120..-80
    bool prach_keeps_ramp = true;   ///< false: the power of TS 25.224 5.6.3.1.4 alone
    int block_bits = 168;           ///< of a RACH message
    /// Carries the grants, which stand in for higher layers' answer to a message. Unset:
    /// there are none, and so no second attempt after a collision and no connection.
    std::optional<tdd_codes> fach = tdd_codes{ 0, 16, 11, 1, std::nullopt };
};

/// A coded composite transport channel on dedicated physical channels.
struct tdd_cctrch {
    std::vector<tdd_codes> codes; ///< one entry for each of its slots, in order
    std::vector<transport_channel> channels = reference_channels();
    tdd_modulation modulation = tdd_modulation::qpsk;
    /// TPC symbols, and as many SS symbols, by slot: 0, 1 or 16 / SF. Empty: 1 in each.
    std::vector<int> command_symbols;
    double random_traffic = 0; ///< the share of idle TTIs that get a random block; 0..1
    bool pauses = false;       ///< of the frames without a block, only 1 in 16 is sent
};

/// What both links' power control has (TS 25.224 5.1).
struct tdd_power_loop {
    bool closed = true;                ///< false: the commands are ignored
    int step_db = 1;                   ///< 1, 2 or 3
    double sir_target_db = 6;          ///< -20..40
    std::optional<double> bler_target; ///< set: an outer loop moves the SIR target
};

struct tdd_uplink_power {
    tdd_power_loop loop;
    double open_loop_target_dbm = -106; ///< PRX_DPCHdes; -120..-58
    bool restart_after_pause = true;    ///< from the open loop (annex A.2)
};

/// Powers are those of one code, over the P-CCPCH's; -50..15 dB.
struct tdd_downlink_power {
    tdd_power_loop loop;
    double initial_power_db = -6;
    double max_power_db = 5;
    double min_power_db = -45;
    bool accumulate_in_pause = true;
    double resume_offset_db = 0; ///< the operator's constant after a pause; -10..10
    double tstd_weight = 0.5;    ///< w1 of annex A.3; 0..1
};

/// One UE's dedicated channels.
struct tdd_connection {
    std::vector<tdd_cctrch> uplink{ default_cctrch(
        { 2, 8, 1, 1, std::nullopt }) }; ///< 1..4
    tdd_cctrch downlink = default_cctrch({ 4, 16, 1, 2, std::nullopt });
    tdd_uplink_power uplink_power;
    tdd_downlink_power downlink_power;
    /// Of the latest path loss, against its mean over half a second; 0..1.
    double path_loss_weight = 1;
    int sync_step_eighths = 1;     ///< k, in 1/8 chip; 1..8
    int sync_period_subframes = 4; ///< M; 1..8

private:
    static tdd_cctrch default_cctrch(const tdd_codes& codes)
    {
        tdd_cctrch cctrch;
        cctrch.codes = { codes };
        return cctrch;
    }
};

/// What higher layers would tell both ends about a 1.28 Mcps TDD cell.
struct tdd_cell {
    int cell_parameter = 0;       ///< 0..127; a quarter of it is the code group
    int uplink_slots = 3;         ///< TS1 up to this one, then the switching point; 1..6
    int midamble_shifts = 8;      ///< K, outside TS0; 2, 4, ... 16
    double pccpch_power_dbm = 30; ///< of both its codes
    tdd_diversity diversity = tdd_diversity::none;
    /// The file of the standard's SYNC-UL codes. Empty: a substitute, which does not work
    /// with real equipment.
    std::string sync_ul_table;
    tdd_access access;
    std::vector<tdd_connection>
        connections; ///< the first that is free is granted; at most 8
    /// Gives a host more time: at each end of a connection, and for the FPACH as far as
    /// WT allows; 0..8.
    int extra_delay_subframes = 0;
};

} // namespace gr::utra_pl

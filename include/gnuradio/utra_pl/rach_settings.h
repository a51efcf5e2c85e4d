// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/common_settings.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::utra_pl {

/// A RACH transport format: one block, CRC-16, rate 1/2.
struct rach_format {
    int block_bits = 168;
    int spreading_factor = 0; ///< 32..256; 0: the largest that needs no puncturing
    int beta_c = 11;          ///< gain factors in fifteenths; one of them is 15.
    int beta_d = 15;          ///< Both 0: computed from the first signalled format
    double pp_m_db = 2;       ///< Pp-m; -5..10
};

/// What the UE and the Node B must agree on.
struct prach_settings {
    int scrambling_code = 0; ///< 0..8191
    int aich_timing = 0;     ///< AICH_Transmission_Timing; 0 or 1
    int message_ms = 20;     ///< 10 or 20
    /// By TFCI; 1..32 of them.
    std::vector<rach_format> formats = std::vector<rach_format>(1);
};

/// The part of a PRACH that is open to an access service class.
struct service_class {
    std::vector<int> signatures{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
    std::vector<int> subchannels{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 };
    /// For draft_2000 alone. Empty: `subchannels` is the one group.
    std::vector<std::vector<int>> subchannel_groups;
};

struct prach_detector_settings {
    int scrambling_code = 0; ///< 0..8191
    int antennas = 1;        ///< 1 or 2
    int window_chips = 256;  ///< delays searched from the access slot's start; 1..1024
    double pfa = 1e-3;       ///< for one signature in one access slot; 1e-12..0.1
    int aich_timing = 0;     ///< numbers the access slots; 0 or 1
    bool unknown_timing = false; ///< search at every delay, whatever window_chips is
    int delay_spread_chips = 96; ///< paths this close belong to one UE; 2..512
    /// Each of these takes a share of `pfa`, which costs a still, tuned UE under 0.1 dB.
    bool search_frequency = true;
    bool combine_paths = true; ///< those within 3 chips
};

struct rach_responder_settings : prach_settings {
    std::vector<int> signatures = service_class{}.signatures;   ///< others get no answer
    std::vector<int> subchannels = service_class{}.subchannels; ///< likewise
    int receivers = 4; ///< messages that can be received at once; 0..256
};

struct rach_receiver_settings : prach_settings {
    int antennas = 1; ///< 1 or 2
};

struct prach_transmitter_settings : prach_settings {
    loop_mode loop = loop_mode::lock_step;
    /// The uplink carrier over the downlink one, by which the measured frequency offset
    /// is scaled. 0..2
    double carrier_ratio = 1;
};

struct rach_controller_settings : prach_settings {
    standard_version version = standard_version::release_99;
    std::vector<service_class> service_classes{ service_class{} }; ///< 1..8 of them
    int ramp_step_db = 2;   ///< Power_Ramp_Step; 1..8
    int max_preambles = 16; ///< Preamble_Retrans_Max; 1..64

    /// Preamble_Initial_Power. Unset: path loss + uplink_interference_dbm +
    /// target_ec_n0_db.
    std::optional<double> initial_power_dbm;
    double cpich_power_dbm = 33;  ///< as sent; gives the path loss
    double pccpch_power_dbm = 31; ///< the same for draft_1999
    double uplink_interference_dbm = -100;
    double target_ec_n0_db = -27; ///< of the first preamble at the Node B
    int measurement_frames = 2;   ///< the least that the path loss is averaged over

    double max_power_dbm = 24; ///< the limits apply to release_99 alone
    double min_power_dbm = -50;
    bool give_up_over_max = false; ///< when the commanded power is 6 dB over the maximum

    double persistence = 1;        ///< the chance of starting in each frame; 0..1
    int grant_timeout_frames = 10; ///< draft_1999: the wait for a grant; 4..1000
    int max_attempts = 4;          ///< draft_1999: messages sent at most; 1..64

    std::string payload_hex; ///< a request made at the start; empty: none
    int repeat_frames = 0;   ///< repeat it this long after each outcome; 0: never
    uint64_t seed = 1;
};

} // namespace gr::utra_pl

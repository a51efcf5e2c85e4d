// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/rach_settings.h>
#include <gnuradio/utra_pl/stream_settings.h>

namespace gr::utra_pl {

/// One PCPCH and its access, which both ends must agree on. The cell has one antenna.
struct cpch_settings {
    int access_code = 1;        ///< scrambles the access preambles; 0..8191
    int collision_code = 2;     ///< scrambles the collision detection preambles; 0..8191
    int scrambling_code = 8192; ///< of the PCPCH; 8192..40959
    int aich_timing = 0;        ///< T_cpch; 0 or 1
    int access_channel_code = 76;    ///< of the AP-AICH, at SF 256; 2..255
    int collision_channel_code = 77; ///< of the CD-ICH, likewise
    int dpcch_code = 156;            ///< of the downlink DPCCH, at SF 512; 4..511
    double downlink_ec_ior_db =
        -15; ///< of each of these three, on top of the cell's power; -60..0
    int preamble_slots = 8; ///< of the power control preamble; 0 or 8
    int message_frames = 4; ///< 1..64
    int block_bits = 168;   ///< in each frame; 8..4000, a multiple of 8
    int beta_c = 11;        ///< gain factors in fifteenths; one of them is 15
    int beta_d = 15;        ///< 1..15
    int algorithm = 1;      ///< for the message part; 1 or 2
    double step_db = 1;     ///< 1 or 2
    int window_chips = 256; ///< the latest path sought, round trip included; 16..640
    double pfa = 1e-6;      ///< of each access preamble and indicator; 1e-12..0.1
};

struct cpch_controller_settings {
    cpch_settings cpch;
    /// For the ramp of the access preambles, the power limits and `payload_hex`. Its
    /// PRACH is not used.
    rach_controller_settings access;
};

struct cpch_transmitter_settings {
    cpch_settings cpch;
    loop_mode loop = loop_mode::lock_step;
    double carrier_ratio = 1; ///< the uplink carrier over the downlink one; 0..2
};

struct cpch_receiver_settings {
    cpch_settings cpch;
    int antennas = 1;         ///< 1 or 2
    double sir_target_db = 6; ///< of the control part; -20..40
};

struct cpch_responder_settings {
    cpch_settings cpch;
    int primary_code = 0;        ///< 0..511
    double power_dbm = 43;       ///< the cell's Ior
    int64_t start_chip_time = 0; ///< of the first sample
    loop_mode loop = loop_mode::lock_step;
};

/// The packets that cpch_controller needs.
UTRA_PL_API framing cpch_downlink_framing();

/// The packets that a cpch_receiver with these settings needs.
UTRA_PL_API framing cpch_uplink_framing(const cpch_settings& cpch = {});

} // namespace gr::utra_pl

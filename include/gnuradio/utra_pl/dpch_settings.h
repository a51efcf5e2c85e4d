// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/diversity_settings.h>
#include <gnuradio/utra_pl/power_settings.h>
#include <gnuradio/utra_pl/stream_settings.h>
#include <gnuradio/utra_pl/transport_settings.h>

namespace gr::utra_pl {

/// How a compressed frame makes room for its gap (TS 25.212 4.4.3).
enum class compression { halved_spreading_factor, scheduling };

/// A transmission gap pattern (TS 25.215 6.1.1.2). Frames count from the connection's
/// start.
struct gap_pattern {
    int first_frame = 0;         ///< TGCFN
    int first_slot = 4;          ///< TGSN; 0..14
    int length_slots = 7;        ///< TGL1; 3, 4, 5, 7, 10 or 14
    int distance_slots = 0;      ///< TGD, to a second gap; 15..269, or 0 for none
    int second_length_slots = 0; ///< TGL2; 0: as the first
    int period_frames = 4;       ///< TGPL; 1..144
    int repeats = 0;             ///< TGPRC; 1..511, or 0 for endless
    bool uplink = true;
    bool downlink = true;
    compression method = compression::halved_spreading_factor;
    bool frame_type_b = false;           ///< the downlink keeps the gap's first TPC field
    bool alternative_scrambling = false; ///< for the downlink at half its SF
    int resume_mode = 0;                 ///< ITP, or PRM under draft_2000; 0 or 1
    int recovery_mode = 0;               ///< RPP, or PCM under draft_2000; 0 or 1

    /// SIR offsets in the frame where a gap starts, and in the next; 0..3.
    double delta_sir1_db = 0;
    double delta_sir_after1_db = 0;
    double delta_sir2_db = 0;
    double delta_sir_after2_db = 0;
};

/// The gain factors of one transport format combination. Bit i of a TFCI says that
/// channel i has a block.
struct tfc_gain {
    std::optional<int> tfci; ///< unset: that with all the channels
    int beta_c = 8;          ///< in fifteenths; one of them is 15
    int beta_d = 15;
    std::optional<int> reference_tfci; ///< set: they are computed from that one's
};

struct uplink_dpch_settings {
    int scrambling_code = 0; ///< 0..16777215
    int slot_format = 0;     ///< 0..5; a compressed frame takes its A or B form
    std::vector<transport_channel> channels = reference_channels(); ///< at most 4
    /// A combination that is not listed is computed from the first one signalled.
    std::vector<tfc_gain> gains{ tfc_gain{} };
    int min_spreading_factor = 4;  ///< 4..256
    int max_dpdchs = 1;            ///< 1..6
    double puncturing_limit = 0.8; ///< 0.4..1
    int window_chips = 256;    ///< the latest path sought, round trip included; 16..1024
    double random_traffic = 0; ///< the chance of a random block in an idle TTI
};

enum class pdsch_power { off, inner_loop, slow };

/// A shared channel of random symbols beside the serving cell's DPCH (TS 25.214 5.2.2).
struct pdsch_settings {
    pdsch_power mode = pdsch_power::off;
    int spreading_factor = 16; ///< 4..256
    int channel_code = 8;
    double offset_db = 0;   ///< over the DPCH's data: its present power, or its mean
    int period_frames = 10; ///< slow: of the mean, and between changes; 1..256
};

struct downlink_dpch_settings {
    int slot_format = 11; ///< 0..16; a compressed frame takes its A or B form
    std::vector<transport_channel> channels = reference_channels(); ///< at most 4
    double tfci_offset_db = 0;                                      ///< PO1; 0..6
    double tpc_offset_db = 0;                                       ///< PO2
    double pilot_offset_db = 0;                                     ///< PO3
    double random_traffic = 0; ///< the chance of a random block in an idle TTI
    pdsch_settings pdsch;
};

/// One cell of the active set.
struct radio_link {
    int primary_code = 0;
    std::optional<int> channel_code; ///< unset: three quarters of the spreading factor

    /// Added to the connection's start, it gives the first DPCH frame in this cell's own
    /// time. A multiple of 256, such that all links arrive within 148 chips of the first.
    int64_t frame_offset_chips = 0;
    int link_set = 0; ///< links of one set send the same TPC commands
};

/// A dedicated connection. Every block at both ends gets the same one.
struct dpch_settings {
    standard_version version = standard_version::release_99;

    /// In the serving cell's time, a multiple of 256. Unset: a `start` message gives it.
    std::optional<int64_t> start_chip_time;
    std::vector<radio_link> links{ radio_link{} }; ///< 1..6; the serving cell's is first
    uplink_dpch_settings uplink;
    downlink_dpch_settings downlink;
    uplink_power_settings uplink_power;
    downlink_power_settings downlink_power;
    ue_sync_settings ue_sync;
    node_b_sync_settings node_b_sync;
    std::vector<gap_pattern> gap_patterns; ///< at most 6
    int extra_delay_slots = 0;             ///< from a measurement to its command; 0..60
    /// From a command to its effect, from the channel to its feedback, and from that to
    /// the weights; 0..60. A host with a radio needs both delays. This one bars gaps and
    /// SSDT.
    int host_delay_slots = 0;
    uint64_t seed = 1;
    diversity_settings diversity;
    ssdt_settings ssdt;
    /// False: all links are in use. True: the serving cell's is, and the others as the
    /// `active_set` messages of a neighbour_search say.
    bool measured_active_set = false;
};

struct uplink_dpch_transmitter_settings {
    dpch_settings dpch;
    loop_mode loop = loop_mode::lock_step;
    double carrier_ratio = 1; ///< as in prach_transmitter_settings
};

struct downlink_dpch_transmitter_settings {
    dpch_settings dpch;
    int link_index = 0;
    double cpich_power_dbm = 33;
    int64_t start_chip_time = 0; ///< of the first sample
    loop_mode loop = loop_mode::lock_step;
};

struct sir_estimator_settings {
    int scrambling_code = 0; ///< 0..16777215
    int slot_format = 0;     ///< 0..5
    int antennas = 1;        ///< 1 or 2
    int window_chips = 256;  ///< paths lie this long after the slot's start; 1..1024
    int warm_up_slots = 0;   ///< searched for paths before the first result; 0..300
};

/// The packets that a sir_estimator with the same window needs. Uplink frames start at
/// multiples of 38400 chips.
UTRA_PL_API framing sir_framing(int window_chips = 256);

} // namespace gr::utra_pl

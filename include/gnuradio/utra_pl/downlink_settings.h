// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/common_settings.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::utra_pl {

/// An FDD cell's downlink. Each Ec/Ior is a share of power_dbm, in -60..0 dB.
struct downlink_settings {
    int primary_code = 0;  ///< 0..511
    double power_dbm = 43; ///< Ior; samples of mean power 1 stand for 0 dBm
    double cpich_ec_ior_db = -10;
    double pccpch_ec_ior_db = -12;
    double sch_ec_ior_db = -12;  ///< both codes together, while they are sent
    double aich_ec_ior_db = -15; ///< of each indicator, on top of power_dbm
    int aich_code = 2;           ///< the channelisation code; 2..255
    int aich_timing = 0;         ///< AICH_Transmission_Timing; 0 or 1
    int filler_channels = 16;    ///< orthogonal channels that fill up the power; 0..64
    std::string bch_payload_hex; ///< the 235 bits after the SFN; empty: random
    int64_t start_chip_time = 0; ///< of the first sample
    double duration_s = 0;       ///< 0: endless
    loop_mode loop = loop_mode::lock_step;
    uint64_t seed = 1;
    int antennas = 1; ///< 2: they share the power, with STTD and TSTD
};

struct cell_search_settings {
    std::optional<int> primary_code; ///< look for this cell alone; 0..511
    int search_frames = 4;           ///< how much signal one search uses; 2..32
    int max_cells = 16;              ///< how many of the strongest are tracked; 1..32
    bool replay = false; ///< also put out the samples that the search has used

    /// The pause between searches while there is a serving cell. Unset: there are none.
    std::optional<int> pause_frames;

    /// Where no clear cell is near the centre, it is sought this far away, and with a
    /// sample clock up to 25 ppm off; 0..300e3.
    double max_offset_hz = 56e3;
    /// Unless it is empty, these primary codes alone are tracked. They are also sought by
    /// their CPICH, which finds weaker cells than the SCH does.
    std::vector<int> cells{};
    bool profiles = false; ///< whether each report comes with a `cell_profile`
};

struct aich_settings {
    std::optional<int> primary_code; ///< unset: the cell that cell_search has tagged
    int channel_code = 2;            ///< 2..255
    double pfa = 1e-3;               ///< for one signature in one access slot; 1e-12..0.1
    std::optional<bool> tx_diversity; ///< unset: as cell_search has tagged
};

} // namespace gr::utra_pl

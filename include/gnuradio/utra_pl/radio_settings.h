// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::utra_pl {

/// What the two directions between a radio and a station have alike. The rates are in
/// samples for each second of the radio's clock.
struct radio_settings {
    double radio_rate_hz = 7.68e6;   ///< as read back; 0.7 to 64 times the station's
    double station_rate_hz = 7.68e6; ///< twice the chip rate, over the slowdown; 1e3..1e8
    int antennas = 1;                ///< 1 or 2
    double full_scale_dbm =
        0; ///< the power that samples of size 1 stand for at the radio
};

struct radio_input_settings : radio_settings {
    double start_delay_s = 0.3; ///< from the radio's first sample to the station's; 0..10
    /// How long before its time a transmitter must give up a sample, whatever it still
    /// waits for. It covers the radio's latency both ways; 0..1.
    double lead_s = 0.003;
};

struct radio_output_settings : radio_settings {
    /// How much later a sample is received than its time says it is sent; 0..0.1.
    double delay_s = 0;
};

} // namespace gr::utra_pl

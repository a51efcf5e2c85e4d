// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/cpch_settings.h>
#include <gnuradio/utra_pl/downlink_settings.h>
#include <gnuradio/utra_pl/dpch_settings.h>
#include <gnuradio/utra_pl/paging_settings.h>
#include <gnuradio/utra_pl/rach_settings.h>
#include <gnuradio/utra_pl/search_settings.h>

namespace gr::utra_pl {

struct fdd_ue_settings {
    rach_controller_settings access;
    /// Its replay must be off.
    cell_search_settings search{ std::nullopt, 4, 2, false, std::nullopt };
    int aich_code = 2;
    double aich_pfa = 1e-3;
    loop_mode loop = loop_mode::lock_step;
    double carrier_ratio = 1; ///< as in prach_transmitter_settings

    std::optional<dpch_settings> dpch; ///< follows the first message; unset: none
    double sir_target_db = 6;          ///< of the downlink
    std::optional<double> bler_target; ///< set: an outer loop moves the SIR target

    std::optional<neighbour_search_settings> neighbours{}; ///< unset: none are sought
    std::optional<paging_settings>
        paging{};     ///< set: it listens for pages, and answers on the RACH
    int64_t imsi = 0; ///< its identity, of up to 15 digits
    std::optional<cpch_settings>
        cpch{}; ///< set: access.payload_hex goes on the CPCH, as do PDUs on `packet`
};

struct fdd_node_b_settings {
    downlink_settings downlink;
    rach_responder_settings access; ///< its aich_timing overrides the downlink's
    int antennas = 1;               ///< receiving; 1 or 2
    int window_chips = 256;
    double preamble_pfa = 1e-3;

    std::optional<dpch_settings> dpch; ///< follows the first message; unset: none
    int link_index = 0;                ///< this cell's place in dpch.links
    double sir_target_db = 6;          ///< of the uplink
    std::optional<double> bler_target; ///< set: an outer loop moves the SIR target
    bool shared_outer_loop = false;    ///< an outer_loop block outside the station does
    std::optional<double> forced_feedback_error_rate; ///< as for feedback_decoder

    std::optional<paging_settings> paging{}; ///< unset: there is no PICH
    std::optional<cpch_settings> cpch{};     ///< unset: there is none
};

} // namespace gr::utra_pl

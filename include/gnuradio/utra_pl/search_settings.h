// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/stream_settings.h>

#include <vector>

namespace gr::utra_pl {

struct deep_search_settings {
    int frames = 16;             ///< how much of the stream's start is searched; 1..64
    std::vector<int> cells;      ///< the primary codes to report; empty: all
    int max_cells = 48;          ///< how many are cancelled; 1..64
    double max_offset_hz = 56e3; ///< how far off the carrier may be; 0..300e3
    bool profiles = false;       ///< whether to give each cell's `cell_profile`
};

/// When a measured cell joins and leaves the active set. The serving cell always stays.
struct active_set_settings {
    double add_window_db = 4;  ///< it joins this close to the best cell; 0..30
    double drop_window_db = 7; ///< it leaves this far below; add_window_db..40
    int trigger_frames = 8;    ///< for how long either must hold; 1..500
    int max_cells = 3;         ///< with the serving cell; 1..6
};

struct neighbour_search_settings {
    std::vector<int> cells;   ///< the priority list of primary codes; empty: all 512
    int codes_per_search = 6; ///< how many are tried every 80 ms; 0..512
    double threshold_db =
        -23; ///< the Ec/Io of a cell that is found, -26..0; it is lost 3 dB lower
    int report_frames = 20; ///< between the reports of each cell; 1..1000
    active_set_settings active_set;
};

/// The packets that neighbour_search needs.
UTRA_PL_API framing neighbour_framing();

} // namespace gr::utra_pl

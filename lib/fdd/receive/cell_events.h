// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

#include <optional>
#include <variant>

namespace gr::utra_pl::fdd {

/// Positions count the samples that the search was given. Times are the cell's own, and
/// count from its first frame until its SFN is known.
struct cell_report {
    int primary_code;
    chip_time_t chip_time;     ///< how far the cell has been followed
    double frame_start_sample; ///< of its first frame in the input
    std::optional<int> sfn;    ///< of that frame
    double cfo_hz;
    double cpich_ec_io_db; ///< of its strongest path
    bool spectrum_inverted;
    bool tx_diversity;
};

struct bch_report {
    int primary_code;
    chip_time_t chip_time;
    int64_t frame; ///< counted from the cell's first in the input
    bit_vector bits;
};

struct cell_loss {
    int primary_code;
    chip_time_t chip_time;
};

using cell_event = std::variant<cell_report, bch_report, cell_loss>;

} // namespace gr::utra_pl::fdd

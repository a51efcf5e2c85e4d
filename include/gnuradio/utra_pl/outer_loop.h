// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/power_settings.h>

namespace gr::utra_pl {

/// Moves a SIR target until the first transport channel has the wanted block error rate.
///
/// Message in: `blocks`, from the receiver of each cell. Messages out: `target`, for
/// every frame, for each tpc_generator; `pdus`, that channel's good blocks, once each.
class UTRA_PL_API outer_loop : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<outer_loop>;

    static sptr make(const outer_loop_settings& settings = {});
};

} // namespace gr::utra_pl

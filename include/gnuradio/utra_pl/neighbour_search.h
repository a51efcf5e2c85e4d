// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/search_settings.h>

namespace gr::utra_pl {

/// Finds and measures the cells around the serving one, in the order of a priority list,
/// and chooses the active set (UMTS XX.07 5.2 and 5.3).
///
/// In: packets of neighbour_framing(), behind cell_search. For another carrier, put it
/// behind a front_end that is tuned to within 300 Hz.
///
/// Message in: `cells`, a new list. Messages out: `events` (`neighbour_found`,
/// `neighbour_measured`, `neighbour_lost`, `active_set`); `active_set`, for the blocks of
/// a connection with a measured_active_set.
class UTRA_PL_API neighbour_search : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<neighbour_search>;
    static sptr make(const neighbour_search_settings& settings = {});

    /// The search starts again from the top of this list.
    virtual void set_cells(const std::vector<int>& cells) = 0;
};

} // namespace gr::utra_pl

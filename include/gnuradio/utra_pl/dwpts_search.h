// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/tdd_settings.h>

namespace gr::utra_pl {

/// Finds and tracks 1.28 Mcps TDD cells, and reads their BCH.
///
/// In: the output of front_end. Out (optional): the stream on the strongest cell's chips,
/// without its frequency offset, once its SFN is known. Tag out: `utra_time`.
///
/// Messages out: `events` (`cell`, `bch_block`, `cell_lost`), and `sync`, for a
/// tdd_uplink_transmitter.
class UTRA_PL_API dwpts_search : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<dwpts_search>;
    static sptr make(const dwpts_search_settings& settings = {});
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/search_settings.h>

namespace gr::utra_pl {

/// Finds FDD cells down to a CPICH Ec/Io of about -28 dB, and those without an SCH, in
/// the first frames of a stream. It takes seconds, so it is for recordings.
///
/// In: the output of front_end.
///
/// Message out: `events` (`cell`, `bch_block`, `cell_profile`), once those frames have
/// come.
class UTRA_PL_API deep_cell_search : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deep_cell_search>;
    static sptr make(const deep_search_settings& settings = {});
};

} // namespace gr::utra_pl

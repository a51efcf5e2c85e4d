// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/paging_settings.h>

namespace gr::utra_pl {

/// Reads a UE's paging indicator once in each DRX cycle, and the PCH if it is set.
///
/// In: the output of cell_search.
///
/// Messages out: `events` (`paging_indicator`, `paging_message`, `paged`); `request`, an
/// answer to each page, for rach_controller.
class UTRA_PL_API paging_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<paging_receiver>;
    static sptr make(const paging_receiver_settings& settings = {});
};

} // namespace gr::utra_pl

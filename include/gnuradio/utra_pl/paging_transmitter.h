// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/paging_settings.h>

namespace gr::utra_pl {

/// Sends a cell's PICH, and its pages on the S-CCPCH.
///
/// Out: one stream for each antenna, to add to those of downlink_transmitter.
///
/// Message in: `page`. Message out: `events` (`page_sent`).
class UTRA_PL_API paging_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<paging_transmitter>;
    static sptr make(const paging_transmitter_settings& settings = {});

    /// Pages a UE at its next occasion, or the first from `chip_time` on. `cause` is
    /// 0..255.
    virtual void
    page(int64_t imsi, int cause = 0, std::optional<int64_t> chip_time = {}) = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/cpch_settings.h>

namespace gr::utra_pl {

/// Sends a UE's CPCH preambles and PCPCH, on the timing and frequency that it tracks.
///
/// Out: the uplink, at 7.68 Msps.
///
/// Messages in: `sync`, from cell_search; `commands`, from cpch_controller; `clock`, on a
/// radio.
class UTRA_PL_API cpch_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpch_transmitter>;
    static sptr make(const cpch_transmitter_settings& settings = {});

    /// How many commands were dropped because they came too late.
    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

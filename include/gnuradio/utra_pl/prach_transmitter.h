// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/rach_settings.h>

namespace gr::utra_pl {

/// Sends a UE's preambles and messages at 7.68 Msps, on the timing and frequency that its
/// receiver tracks. Its first sample is simultaneous with the receiver's first.
///
/// Messages in: `sync`, from cell_search; `commands`, from rach_controller.
class UTRA_PL_API prach_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<prach_transmitter>;

    static sptr make(const prach_transmitter_settings& settings = {});

    /// How many bursts were dropped because their command came too late.
    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/cpch_settings.h>

namespace gr::utra_pl {

/// Sends a cell's AP-AICH and CD-ICH, and the TPC commands for its PCPCH.
///
/// Out: a stream to add to that of downlink_transmitter.
///
/// Messages in: `answers`, from cpch_receiver; `clock`, on a radio.
class UTRA_PL_API cpch_responder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpch_responder>;
    static sptr make(const cpch_responder_settings& settings = {});

    /// How many commands were dropped because they came too late.
    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/station_settings.h>

namespace gr::utra_pl {

/// An FDD UE: cell search, AICH detection, random access and its transmitter.
///
/// In: the downlink. Out: the uplink. Both run at 7.68 Msps.
/// Messages in: `request` and `grant`, as for rach_controller. Message out: `events`.
class UTRA_PL_API fdd_ue : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<fdd_ue>;

    static sptr make(const fdd_ue_settings& settings = {});

    /// As rach_controller::request().
    virtual void
    request(const std::vector<uint8_t>& payload, int service_class = 0, int tfci = 0) = 0;

    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

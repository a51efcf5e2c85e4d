// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/station_settings.h>

namespace gr::utra_pl {

/// An FDD Node B: the downlink, preamble detection, the AICH and the RACH receiver.
///
/// In: the uplink, one stream for each antenna. Out: the downlink. All run at 7.68 Msps.
/// Messages out: `events`, and `pdus`, as for rach_receiver.
class UTRA_PL_API fdd_node_b : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<fdd_node_b>;

    static sptr make(const fdd_node_b_settings& settings = {});

    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/dpch_settings.h>

namespace gr::utra_pl {

/// Sets a Node B's DPCH and PDSCH powers for each slot. A command that is lost or
/// malformed changes nothing.
///
/// Message in: `received_tpc`, from uplink_dpch_receiver. Message out: `power`.
class UTRA_PL_API downlink_power_controller : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<downlink_power_controller>;

    static sptr make(const dpch_settings& dpch = {});

    /// Changes the step from that of the connection.
    virtual void set_step_db(double step_db) = 0;
};

} // namespace gr::utra_pl

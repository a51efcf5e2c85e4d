// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/cpch_settings.h>

namespace gr::utra_pl {

/// The UE's CPCH procedure: access, collision detection and the PCPCH's power control.
///
/// In: packets of cpch_downlink_framing(), behind cell_search.
///
/// Message in: `packet`, a PDU to send. Messages out: `commands`, for cpch_transmitter;
/// `events`; `slots`, each slot's `pcpch_power`.
class UTRA_PL_API cpch_controller : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpch_controller>;
    static sptr make(const cpch_controller_settings& settings = {});
};

} // namespace gr::utra_pl

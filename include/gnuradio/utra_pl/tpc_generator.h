// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/power_settings.h>

namespace gr::utra_pl {

/// Decides the TPC command that the peer is sent, from each slot's SIR.
///
/// Messages in: `sir`; `target`, from outer_loop. Message out: `tpc`.
class UTRA_PL_API tpc_generator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<tpc_generator>;

    static sptr make(const tpc_generator_settings& settings = {});

    virtual void set_sir_target_db(double sir_target_db) = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/cpch_settings.h>

namespace gr::utra_pl {

/// A Node B's end of one PCPCH: detects both preambles, measures the SIR and decodes the
/// message.
///
/// In: packets of cpch_uplink_framing(), one stream for each antenna.
///
/// Messages out: `answers`, for cpch_responder; `packets`, a PDU for each good message;
/// `events`; `slots`, each slot's `pcpch_sir`.
class UTRA_PL_API cpch_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpch_receiver>;
    static sptr make(const cpch_receiver_settings& settings = {});

    virtual void set_sir_target_db(double sir_target_db) = 0;
};

} // namespace gr::utra_pl

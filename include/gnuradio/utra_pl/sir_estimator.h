// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/dpch_settings.h>

namespace gr::utra_pl {

/// Measures the SIR of an uplink DPCCH, and reads its TPC commands. It needs to know
/// nothing of the data, and so suits recordings; in a loop, uplink_dpch_receiver answers
/// sooner.
///
/// In: for each antenna, the output of front_end, cut by slot_framer with sir_framing().
///
/// Messages out: `sir`, for every slot, and `events` (`sir_report`).
class UTRA_PL_API sir_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sir_estimator>;

    static sptr make(const sir_estimator_settings& settings = {});
};

} // namespace gr::utra_pl

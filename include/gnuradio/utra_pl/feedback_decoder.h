// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/dpch_settings.h>

namespace gr::utra_pl {

/// Turns a UE's feedback into one cell's antenna weights and SSDT state.
///
/// Message in: `received_tpc`, from uplink_dpch_receiver. Message out: `weights`, for
/// every slot, for downlink_dpch_transmitter or apply_weights.
///
/// For simulations, `forced_error_rate` puts the UE's own bits, from `true_feedback`, in
/// place of those received, and makes each wrong with that probability.
class UTRA_PL_API feedback_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<feedback_decoder>;

    static sptr make(const dpch_settings& dpch = {},
                     int link_index = 0,
                     std::optional<double> forced_error_rate = {});
};

} // namespace gr::utra_pl

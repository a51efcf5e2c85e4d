// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/rach_settings.h>

namespace gr::utra_pl {

/// Receives the RACH message that follows each preamble it is told of.
///
/// In: for each antenna, the output of front_end. Message in: `preambles`, from
/// rach_responder's `accepted` or straight from prach_detector.
///
/// Messages out: `events` (`rach_message`); for each block whose CRC holds, `pdus`, and
/// `connection`, the time at which a dedicated channel may follow it.
class UTRA_PL_API rach_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rach_receiver>;

    static sptr make(const rach_receiver_settings& settings = {});
};

} // namespace gr::utra_pl

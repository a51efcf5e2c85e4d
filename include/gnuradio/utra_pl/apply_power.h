// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/power_settings.h>

namespace gr::utra_pl {

/// Scales any stream, changing its gain on the exact chip. An input of mean power 1 comes
/// out at the power asked for.
///
/// Message in: `power`, with `chip_time` and `power_dbm`, as from power_controller.
class UTRA_PL_API apply_power : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<apply_power>;

    static sptr make(const apply_power_settings& settings = {});

    /// How many commands were dropped because they came too late.
    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

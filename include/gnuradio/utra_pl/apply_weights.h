// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>
#include <gnuradio/utra_pl/diversity_settings.h>

namespace gr::utra_pl {

/// Makes two antennas' streams of one, changing their weights on the exact chip.
///
/// Message in: `weights`, with `chip_time`, `weight1` and `weight2`, as from
/// feedback_decoder.
class UTRA_PL_API apply_weights : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<apply_weights>;

    static sptr make(const apply_weights_settings& settings = {});

    /// How many commands were dropped because they came too late.
    virtual uint64_t late_commands() const = 0;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/chip_source.h"
#include "fdd/air/rach_message.h"

#include <map>

namespace gr::utra_pl::fdd {

/// What a UE sends from the start of one uplink access slot.
struct prach_command {
    enum class kind { idle, preamble, message };

    chip_time_t chip_time = 0;
    kind action = kind::idle;
    int signature = 0;
    double power_dbm = 0; ///< of the whole burst
    int tfci = 0;
    bit_vector block;
};

/// The chips of the preambles and messages that a UE has been told to send.
class prach_source : public chip_source
{
public:
    explicit prach_source(prach_settings settings) : d_settings(std::move(settings)) {}

    /// Returns false, and sends nothing, if the burst should already have begun.
    bool schedule(const prach_command& command);

    void restart(chip_time_t locked_chip_time, chip_time_t now) override;
    awaited lack_before(chip_time_t end) const override
    {
        return end > d_known_until ? awaited::commands : awaited::nothing;
    }
    bool add_chips(chip_time_t first, cf32* const* antennas, int count) override;

private:
    struct burst {
        prach_command command;
        complex_code chips; ///< made when the burst is due
    };

    chip_time_t end_of(const prach_command& command) const;
    complex_code modulate(const prach_command& command) const;

    prach_settings d_settings;
    std::multimap<chip_time_t, burst> d_bursts;
    std::optional<chip_time_t> d_last_command_time;
    chip_time_t d_known_until = INT64_MIN;
    chip_time_t d_sent_until = INT64_MIN;
};

} // namespace gr::utra_pl::fdd

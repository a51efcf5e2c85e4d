// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/pulse_shaper.h"
#include "dsp/rotator.h"
#include "fdd/air/ue_clock.h"

namespace gr::utra_pl::fdd {

/// An uplink channel, as the UE's transmitter sees it.
class uplink_source
{
public:
    virtual ~uplink_source() = default;

    /// The timing is new: the UE has just locked to a cell, and the time is `now`.
    virtual void restart(chip_time_t locked_chip_time, chip_time_t now) = 0;

    /// Whether the commands for all chips before `end` have come.
    virtual bool knows_until(chip_time_t end) const = 0;

    /// Adds its chips from `first` on. Calls overlap a little and move forward. Returns
    /// false if it is silent.
    virtual bool add_chips(chip_time_t first, cf32* chips, int count) = 0;
};

/// Shapes a UE's uplink, on the timing and frequency that its receiver tracks.
class ue_waveform
{
public:
    static constexpr int block_chips = 64;
    static constexpr int block_samples = samples_per_chip * block_chips;

    enum class lack { nothing, sync, command };

    ue_waveform(uplink_source& source, double carrier_ratio);

    void add_sync(const sync_report& report) { d_clock.add(report); }

    /// What the next block depends on and has not been given.
    lack prepare_block();

    /// Call it after prepare_block(), whatever that returned.
    void render_block(cf32* samples);

    int64_t samples_sent() const { return d_sample; }

private:
    uplink_source& d_source;
    double d_carrier_ratio;
    ue_clock d_clock;
    sync_report d_sync;
    dsp::pulse_shaper d_shaper;
    dsp::rotator d_rotator{ block_samples };
    cf32_vector d_chips;
    cf32_vector d_block;
    int64_t d_sample = 0;
};

} // namespace gr::utra_pl::fdd

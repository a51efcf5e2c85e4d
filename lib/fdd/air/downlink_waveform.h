// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/pulse_shaper.h"
#include "dsp/sample_queue.h"
#include "fdd/air/downlink_modulator.h"

#include <map>

namespace gr::utra_pl::fdd {

/// A cell's downlink as a stream of pulses, at 2 samples a chip.
class downlink_waveform
{
public:
    static constexpr int block_chips = 64;

    explicit downlink_waveform(const downlink_settings& settings);

    /// Of the next block's first sample.
    chip_time_t time() const { return d_time; }

    /// The latest access slot whose indicators the next block depends on.
    access_slot_t slot_needed() const
    {
        return aich_slot_at(d_time + block_chips + dsp::pulse_shaper::margin_chips - 1);
    }

    /// Returns false, and changes nothing, if the slot has begun.
    bool set_indicators(access_slot_t slot, const indicator_set& indicators);

    /// Writes the samples of the next block_chips chips.
    void render_block(cf32* samples);

private:
    downlink_modulator d_modulator;
    dsp::pulse_shaper d_shaper;
    chip_time_t d_time;
    dsp::sample_queue d_chips;
    std::map<access_slot_t, indicator_set> d_indicators;
};

} // namespace gr::utra_pl::fdd

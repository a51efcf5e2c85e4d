// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/pulse_shaper.h"
#include "dsp/sample_queue.h"

namespace gr::utra_pl::fdd {

/// What a transmitter's next chips depend on and it has not been given.
enum class awaited { nothing, sync, commands, indicators, power, tpc };

/// Physical channels, as a transmitter sees them.
class chip_source
{
public:
    virtual ~chip_source() = default;

    /// A UE has just locked to a cell, and the time is `now`.
    virtual void restart(chip_time_t /*locked_chip_time*/, chip_time_t /*now*/) {}

    /// What it lacks for the chips before `end`.
    virtual awaited lack_before(chip_time_t end) const = 0;

    /// Adds its chips to zeros. Each call goes on from the last, unless restart() came
    /// between. Returns false if it is silent.
    virtual bool add_chips(chip_time_t first, cf32* chips, int count) = 0;
};

/// Shapes a source's chips into pulses, a block at a time.
class shaped_stream
{
public:
    static constexpr int block_chips = 64;
    static constexpr int block_samples = 2 * block_chips;

    shaped_stream(chip_source& source, chip_time_t time) : d_source(source)
    {
        restart(time);
    }

    void restart(chip_time_t time)
    {
        d_chips.restart(time - margin_chips - slip_chips);
        d_sounding_until = INT64_MIN;
    }

    awaited lack_at(chip_time_t time) const
    {
        return d_source.lack_before(time + block_chips + margin_chips);
    }

    /// The block starts `fraction` of a chip after `time`. Returns false if it is silent.
    bool render(chip_time_t time, double fraction, cf32* samples)
    {
        const chip_time_t end = time + block_chips + margin_chips;
        if (time - margin_chips < d_chips.begin_index() ||
            end > d_chips.end_index() + 4 * block_chips)
            restart(time); // the clock has jumped
        if (const chip_time_t first = d_chips.end_index(); first < end) {
            d_chips.append_zeros(static_cast<int>(end - first));
            if (d_source.add_chips(
                    first, d_chips.at(first), static_cast<int>(end - first)))
                d_sounding_until = end + margin_chips;
        }
        const bool sounding = time < d_sounding_until;
        if (sounding)
            d_shaper.shape(d_chips.at(time), fraction, samples, block_chips);
        else
            std::fill_n(samples, block_samples, cf32());
        d_chips.discard_before(time + block_chips - margin_chips - slip_chips);
        return sounding;
    }

private:
    static constexpr int margin_chips = dsp::pulse_shaper::margin_chips;

    /// How far a UE's tracking may step back between blocks.
    static constexpr int slip_chips = 4;

    chip_source& d_source;
    dsp::sample_queue d_chips;
    dsp::pulse_shaper d_shaper;
    chip_time_t d_sounding_until = INT64_MIN;
};

/// A Node B's transmitter, whose clock is the chip clock itself.
class cell_waveform
{
public:
    cell_waveform(chip_source& source, chip_time_t start)
        : d_stream(source, start), d_time(start)
    {
    }

    awaited prepare_block() const { return d_stream.lack_at(d_time); }

    void render_block(cf32* samples)
    {
        d_stream.render(d_time, 0, samples);
        d_time += shaped_stream::block_chips;
    }

private:
    shaped_stream d_stream;
    chip_time_t d_time;
};

} // namespace gr::utra_pl::fdd

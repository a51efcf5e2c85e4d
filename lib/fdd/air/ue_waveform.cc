// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/air/ue_waveform.h"

namespace gr::utra_pl::fdd {

constexpr int margin_chips = dsp::pulse_shaper::margin_chips;

ue_waveform::ue_waveform(uplink_source& source, double carrier_ratio)
    : d_source(source),
      d_carrier_ratio(carrier_ratio),
      d_chips(block_chips + 2 * margin_chips),
      d_block(block_samples)
{
}

ue_waveform::lack ue_waveform::prepare_block()
{
    const sync_report& sync = d_clock.advance_to(d_sample);
    const chip_time_t now = d_clock.time_at(d_sample).chip_time;
    if (sync.locked &&
        (!d_sync.locked || sync.locked_chip_time != d_sync.locked_chip_time))
        d_source.restart(sync.locked_chip_time, now);
    d_sync = sync;

    if (!d_clock.covers(d_sample))
        return lack::sync;
    return sync.locked && !d_source.knows_until(now + block_chips + margin_chips)
               ? lack::command
               : lack::nothing;
}

void ue_waveform::render_block(cf32* samples)
{
    const ue_clock::instant now = d_clock.time_at(d_sample);
    d_sample += block_samples;
    std::fill(d_chips.begin(), d_chips.end(), cf32());
    if (!d_sync.locked || !d_source.add_chips(now.chip_time - margin_chips,
                                              d_chips.data(),
                                              size_of(d_chips))) {
        std::fill_n(samples, block_samples, cf32());
        return;
    }
    d_shaper.shape(&d_chips[margin_chips], now.fraction, d_block.data(), block_chips);
    // A downlink that seems high means a low oscillator, so the uplink is raised too.
    d_rotator.set_frequency(d_sync.cfo_hz * d_carrier_ratio / sample_rate_hz);
    d_rotator.rotate(d_block.data());
    std::copy(d_block.begin(), d_block.end(), samples);
}

} // namespace gr::utra_pl::fdd

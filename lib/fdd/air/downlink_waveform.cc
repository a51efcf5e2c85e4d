// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/air/downlink_waveform.h"

namespace gr::utra_pl::fdd {

constexpr int margin_chips = dsp::pulse_shaper::margin_chips;

downlink_waveform::downlink_waveform(const downlink_settings& settings)
    : d_modulator(settings),
      d_time(settings.start_chip_time),
      d_chips(floor_div(d_time - margin_chips, symbol_chips) * symbol_chips)
{
}

bool downlink_waveform::set_indicators(access_slot_t slot,
                                       const indicator_set& indicators)
{
    if (aich_start(slot) < d_chips.end_index())
        return false;
    d_indicators[slot] = indicators;
    return true;
}

void downlink_waveform::render_block(cf32* samples)
{
    while (d_chips.end_index() < d_time + block_chips + margin_chips) {
        const chip_time_t time = d_chips.end_index();
        const access_slot_t slot = aich_slot_at(time);
        d_indicators.erase(slot - 1);
        const auto set = d_indicators.find(slot);
        d_modulator.render(time,
                           set == d_indicators.end() ? indicator_set{} : set->second,
                           d_chips.grow(symbol_chips));
    }
    d_shaper.shape(d_chips.at(d_time), 0, samples, block_chips);
    d_time += block_chips;
    d_chips.discard_before(d_time - margin_chips);
}

} // namespace gr::utra_pl::fdd

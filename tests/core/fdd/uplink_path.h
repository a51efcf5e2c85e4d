// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/pulse_shaper.h"
#include "dsp/resampler.h"
#include "fdd/air/spreading.h"
#include "propagation/channel.h"

namespace gr::utra_pl::test {

/// What the antennas of a Node B put out behind the matched filter, for chips sent over a
/// channel. Sample 2 * lead_chips is the centre of the first chip, if the delay is 0.
inline std::vector<cf32_vector> receive_chips(const fdd::complex_code& chips,
                                              const channel_settings& settings,
                                              int lead_chips,
                                              int total_chips)
{
    constexpr int margin = dsp::pulse_shaper::margin_chips;
    const int count = 2 * total_chips;
    cf32_vector padded(total_chips + 2 * margin);
    std::copy(chips.begin(), chips.end(), &padded[margin + lead_chips]);
    cf32_vector sent(count);
    dsp::pulse_shaper().shape(&padded[margin], 0, sent.data(), total_chips);

    propagation::channel channel(settings);
    const cf32* input = sent.data();
    channel.push(&input, count);
    channel.finish();
    std::vector<cf32_vector> antennas(settings.rx_antennas, cf32_vector(count));
    const std::array<cf32*, 2> outputs{ antennas.front().data(), antennas.back().data() };
    channel.pull(outputs.data(), count);

    static const dsp::filter_bank matched = dsp::matched_filter(2);
    for (cf32_vector& antenna : antennas) {
        cf32_vector framed(count + 2 * matched.size());
        std::copy(antenna.begin(), antenna.end(), &framed[matched.size()]);
        matched.filter(framed.data(), matched.size(), antenna.data(), count);
    }
    return antennas;
}

inline std::array<const cf32*, 2> pointers_to(const std::vector<cf32_vector>& antennas)
{
    return { antennas.front().data(), antennas.back().data() };
}

} // namespace gr::utra_pl::test

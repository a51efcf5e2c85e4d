// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/burst_scheduler.h"

namespace gr::utra_pl::radio {
namespace {

constexpr int batch_samples = 1 << 13;

/// So many zeros end a burst. They also flush the radio's filters.
constexpr int gap_samples = 64;

const radio_output_settings& checked(const radio_output_settings& s)
{
    const checker check("radio_output");
    validate(s, check);
    check.range("delay_s", s.delay_s, 0, 0.1);
    return s;
}

} // namespace

burst_scheduler::burst_scheduler(const radio_output_settings& settings)
    : d_settings(checked(settings)),
      d_step(settings.station_rate_hz / settings.radio_rate_hz),
      d_samples(settings.antennas, cf32_vector(batch_samples)),
      d_first_sample(-static_cast<int64_t>(settings.delay_s * settings.radio_rate_hz))
{
    const double fraction =
        settings.delay_s * settings.radio_rate_hz + static_cast<double>(d_first_sample);
    d_resamplers.assign(
        settings.antennas,
        dsp::resampler(dsp::rate_changer(d_step), d_step, fraction * d_step));
}

void burst_scheduler::push(const cf32* const* antennas, int count)
{
    for (int a = 0; a < size_of(d_resamplers); ++a)
        d_resamplers[a].push(antennas[a], count);
}

void burst_scheduler::finish()
{
    const cf32_vector zeros(static_cast<int>(2 * gap_samples * std::max(d_step, 1.0)));
    const std::array<const cf32*, 2> silence{ zeros.data(), zeros.data() };
    push(silence.data(), size_of(zeros));
}

bool burst_scheduler::refill()
{
    if (d_next == d_ready) {
        d_first_sample += std::exchange(d_next, 0);
        for (int a = 0; a < size_of(d_resamplers); ++a)
            d_ready = d_resamplers[a].pull(d_samples[a].data(), batch_samples);
    }
    return d_next < d_ready;
}

void burst_scheduler::pass_over_unsent(int64_t first_in_time)
{
    int64_t late = 0;
    for (; d_next < d_ready && d_first_sample + d_next < first_in_time; ++d_next) {
        d_in_burst = false;
        const bool sounds = !is_silent(d_next);
        late += sounds ? 1 : 0;
        if (sounds && !d_dropping)
            ++late_bursts;
        d_dropping = sounds;
    }
    late_samples += late;
    for (; d_next < d_ready && !d_in_burst && is_silent(d_next); ++d_next)
        d_dropping = false;
}

void burst_scheduler::scale_and_clip(cf32* const* antennas, int count)
{
    const auto gain = static_cast<float>(amplitude_of_db(-d_settings.full_scale_dbm));
    int64_t clipped = 0;
    for (int a = 0; a < size_of(d_samples); ++a) {
        for (int n = 0; n < count; ++n) {
            const cf32 wanted = gain * d_samples[a][d_next + n];
            antennas[a][n] = { std::clamp(wanted.real(), -1.0F, 1.0F),
                               std::clamp(wanted.imag(), -1.0F, 1.0F) };
            clipped += antennas[a][n] != wanted ? 1 : 0;
        }
    }
    clipped_samples += clipped;
}

burst_scheduler::piece burst_scheduler::pull(cf32* const* antennas, int limit)
{
    const clock_reading& clock = d_clock.value();
    do {
        if (!refill())
            return {};
        pass_over_unsent(
            std::llround(static_cast<double>(clock.received_samples) / d_step));
    } while (d_next == d_ready);

    piece result{ 0,
                  clock.epoch.after(d_first_sample + d_next, d_settings.radio_rate_hz),
                  !d_in_burst };
    while (result.count < std::min(limit, d_ready - d_next) && !result.ends_burst) {
        d_silent_samples = is_silent(d_next + result.count++) ? d_silent_samples + 1 : 0;
        result.ends_burst = d_silent_samples == gap_samples;
    }
    scale_and_clip(antennas, result.count);
    d_next += result.count;
    d_in_burst = !result.ends_burst;
    d_dropping = false;
    samples_sent += result.count;
    return result;
}

} // namespace gr::utra_pl::radio

// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/access_messages.h"
#include "blocks/paced_source.h"
#include "fdd/air/downlink_waveform.h"

#include <gnuradio/utra_pl/downlink_transmitter.h>

namespace gr::utra_pl {
namespace {

class downlink_transmitter_impl : public downlink_transmitter, public paced_source
{
public:
    explicit downlink_transmitter_impl(const downlink_settings& settings)
        : gr::block("downlink_transmitter", no_streams(), complex_streams(1)),
          d_waveform(settings),
          // No preamble can have come before the start.
          d_answered_slot(fdd::access_timing(settings.aich_timing)
                              .uplink_slot_at(settings.start_chip_time - 1))
    {
        const int64_t samples =
            settings.duration_s > 0
                ? std::max(std::llround(settings.duration_s * fdd::sample_rate_hz), 1LL)
                : 0;
        pace(settings.loop,
             fdd::samples_per_chip * fdd::downlink_waveform::block_chips,
             samples);
        listen(port::indicators, feed::drives, [this](const fields& message) {
            take_indicators(message);
        });
    }

    uint64_t late_commands() const override { return late_count(); }

private:
    void take_indicators(const fields& message)
    {
        const fdd::access_slot_t slot = read_aich_slot(message);
        const fdd::indicator_set indicators = read_indicators(message);
        if (indicators != fdd::indicator_set{} &&
            !d_waveform.set_indicators(slot, indicators))
            count_late(message.time());
        d_answered_slot = std::max(d_answered_slot, slot);
    }

    pmt::pmt_t awaited_port() override
    {
        return d_waveform.slot_needed() > d_answered_slot ? port::indicators : nullptr;
    }
    void render_block(cf32* samples) override { d_waveform.render_block(samples); }

    fdd::downlink_waveform d_waveform;
    fdd::access_slot_t d_answered_slot;
};

} // namespace

downlink_transmitter::sptr downlink_transmitter::make(const downlink_settings& settings)
{
    fdd::validate(settings, checker("downlink_transmitter"));
    return gnuradio::make_block_sptr<downlink_transmitter_impl>(settings);
}

} // namespace gr::utra_pl

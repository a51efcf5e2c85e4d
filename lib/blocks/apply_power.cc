// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/paced_source.h"
#include "dsp/step_sequence.h"
#include "fdd/air/timing.h"

#include <gnuradio/blocks/multiply.h>
#include <gnuradio/hier_block2.h>
#include <gnuradio/utra_pl/apply_power.h>

namespace gr::utra_pl {
namespace {

constexpr int block_samples = 64;

cf32 gain_for(double power_dbm) { return static_cast<float>(amplitude_of_db(power_dbm)); }

/// A block with a stream input cannot sleep until a message comes, but a source can.
class gain_source : public paced_source
{
public:
    explicit gain_source(const apply_power_settings& settings)
        : gr::block("apply_power", no_streams(), complex_streams(1)),
          d_settings(settings),
          d_gains(gain_for(settings.initial_power_dbm)),
          d_known_until(settings.first_change_chip_time)
    {
        pace(settings.loop, block_samples);
        listen(
            port::power, feed::drives, [this](const fields& message) { take(message); });
    }

    using paced_source::late_count;

private:
    int64_t sample_at(chip_time_t time) const
    {
        return (time - d_settings.start_chip_time) * d_settings.samples_per_chip;
    }

    void take(const fields& message)
    {
        const chip_time_t time = message.time();
        d_known_until = std::max(d_known_until, time + d_settings.period_chips);
        const cf32 gain = message.flag_or(key::transmit, true)
                              ? gain_for(message.real(key::power_dbm, -1000, 150))
                              : 0;
        if (!d_gains.change_at(sample_at(time), gain))
            count_late(time);
    }

    /// Once the messages have ended, the last power holds for the rest of the stream.
    fdd::awaited prepare_block() override
    {
        const bool known = d_gains.sample() + block_samples <= sample_at(d_known_until);
        return known || finished() ? fdd::awaited::nothing : fdd::awaited::power;
    }

    void render_block(cf32* gains) override { d_gains.write(gains, block_samples); }

    apply_power_settings d_settings;
    dsp::step_sequence d_gains;
    chip_time_t d_known_until;
};

class apply_power_impl : public apply_power
{
public:
    explicit apply_power_impl(const apply_power_settings& settings)
        : gr::hier_block2("apply_power", complex_streams(1), complex_streams(1)),
          d_gains(gnuradio::make_block_sptr<gain_source>(settings))
    {
        const auto multiply = gr::blocks::multiply_cc::make();
        connect(self(), 0, multiply, 0);
        connect(d_gains, 0, multiply, 1);
        connect(multiply, 0, self(), 0);
        message_port_register_hier_in(port::power);
        msg_connect(self(), port::power, d_gains, port::power);
    }

    uint64_t late_commands() const override { return d_gains->late_count(); }

private:
    std::shared_ptr<gain_source> d_gains;
};

} // namespace

apply_power::sptr apply_power::make(const apply_power_settings& settings)
{
    const checker check("apply_power");
    check.range("samples_per_chip", settings.samples_per_chip, 1, 16);
    check.range("start_chip_time",
                static_cast<double>(settings.start_chip_time),
                -fdd::max_chip_time,
                fdd::max_chip_time);
    check.range("first_change_chip_time",
                static_cast<double>(settings.first_change_chip_time),
                -fdd::max_chip_time,
                fdd::max_chip_time);
    check.range("initial_power_dbm", settings.initial_power_dbm, -1000, 150);
    check.range("period_chips", settings.period_chips, 64, 1e9);
    return gnuradio::make_block_sptr<apply_power_impl>(settings);
}

} // namespace gr::utra_pl

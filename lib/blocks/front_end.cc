// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/queued_block.h"
#include "dsp/resampler.h"
#include "fdd/air/timing.h"

#include <gnuradio/utra_pl/front_end.h>

namespace gr::utra_pl {
namespace {

/// The first chip whose centre lies in the input.
time_stamp first_chip(const front_end_settings& s)
{
    const checker check("front_end");
    check.range(
        "sample_rate_hz", s.sample_rate_hz, fdd::chip_rate_hz, 16 * fdd::chip_rate_hz);
    check.range("reference_sample", s.reference_sample, -1e12, 1e12);
    check.range("reference_chip_time",
                static_cast<double>(s.reference_chip_time),
                -fdd::max_chip_time,
                fdd::max_chip_time);
    const time_stamp reference{ s.reference_chip_time,
                                s.reference_sample,
                                s.sample_rate_hz / fdd::chip_rate_hz,
                                std::nullopt };
    return reference.moved_to(s.reference_chip_time -
                              static_cast<int64_t>(std::floor(
                                  s.reference_sample / reference.samples_per_chip)));
}

class front_end_impl : public front_end, public queued_block
{
public:
    explicit front_end_impl(const front_end_settings& settings)
        : gr::block("front_end", complex_streams(1), complex_streams(1)),
          d_first(first_chip(settings)),
          d_resampler(dsp::matched_filter(d_first.samples_per_chip),
                      d_first.samples_per_chip / fdd::samples_per_chip,
                      std::max(d_first.input_sample, 0.0))
    {
        set_relative_rate(fdd::sample_rate_hz / settings.sample_rate_hz);
        reserve_output(*this, 2 * buffer_samples);
    }

private:
    void take(const cf32* const* inputs, int count) override
    {
        d_resampler.push(inputs[0], count);
    }
    void finish() override { d_resampler.finish(); }
    bool has_output() const override { return d_resampler.can_pull(); }

    int give(cf32* const* outputs, int limit) override
    {
        const int count = d_resampler.pull(outputs[0], limit);
        if (count > 0 && nitems_written(0) == 0)
            add_item_tag(0, 0, tag::utra_time, d_first.to_pmt());
        return count;
    }

    time_stamp d_first;
    dsp::resampler d_resampler;
};

} // namespace

front_end::sptr front_end::make(const front_end_settings& settings)
{
    return gnuradio::make_block_sptr<front_end_impl>(settings);
}

} // namespace gr::utra_pl

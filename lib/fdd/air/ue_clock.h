// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/timing.h"

#include <deque>

namespace gr::utra_pl::fdd {

/// The receiver reports its timing at every multiple of this many samples.
constexpr int sync_period_samples = samples_per_chip * slot_chips;

/// What a UE's receiver knows of the serving cell's time. Positions count the samples of
/// the UE's own clock, which its receiver and transmitter share.
struct sync_report {
    int64_t received_samples = 0; ///< when the report was made
    bool locked = false;          ///< without it, the rest is void
    chip_time_t chip_time = 0;    ///< a chip,
    double sample = 0;            ///< and where it arrives
    double cfo_hz = 0;
    chip_time_t locked_chip_time = 0; ///< where the present unbroken timing began
};

/// Maps a UE transmitter's samples to chip time.
class ue_clock
{
public:
    /// A report takes effect this long after it is made, whenever it is delivered. That
    /// makes the mapping repeatable, and lets the transmitter lead the receiver.
    static constexpr int lead_samples = sync_period_samples;

    struct instant {
        chip_time_t chip_time;
        double fraction;
    };

    void add(const sync_report& report)
    {
        d_coming.push_back(report);
        d_heard_samples = std::max(d_heard_samples, report.received_samples);
    }

    /// Whether every report that bears on `sample` has come.
    bool covers(int64_t sample) const
    {
        return sample < d_heard_samples + sync_period_samples + lead_samples;
    }

    /// The report in force at `sample`, which must not run backwards.
    const sync_report& advance_to(int64_t sample)
    {
        for (; !d_coming.empty() &&
               d_coming.front().received_samples + lead_samples <= sample;
             d_coming.pop_front())
            d_current = d_coming.front();
        return d_current;
    }

    instant time_at(int64_t sample) const
    {
        const double chips =
            (static_cast<double>(sample) - d_current.sample) / samples_per_chip;
        const double whole = std::floor(chips);
        return { d_current.chip_time + static_cast<chip_time_t>(whole), chips - whole };
    }

private:
    sync_report d_current;
    std::deque<sync_report> d_coming;
    int64_t d_heard_samples = 0;
};

} // namespace gr::utra_pl::fdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

#include <map>

namespace gr::utra_pl::dsp {

/// A stream of gains that change in steps, each on its exact sample.
class step_sequence
{
public:
    explicit step_sequence(cf32 initial) : d_gain(initial) {}

    /// Of the next gain.
    int64_t sample() const { return d_sample; }

    /// Returns false, and changes nothing, if that sample has been written.
    bool change_at(int64_t sample, cf32 gain)
    {
        if (sample >= d_sample)
            d_changes[sample] = gain;
        return sample >= d_sample;
    }

    void write(cf32* gains, int count)
    {
        const int64_t end = d_sample + count;
        for (auto next = d_changes.begin(); next != d_changes.end() && next->first < end;
             next = d_changes.erase(next)) {
            gains = std::fill_n(gains, next->first - d_sample, d_gain);
            std::tie(d_sample, d_gain) = *next;
        }
        std::fill_n(gains, end - d_sample, d_gain);
        d_sample = end;
    }

private:
    cf32 d_gain;
    int64_t d_sample = 0;
    std::map<int64_t, cf32> d_changes;
};

} // namespace gr::utra_pl::dsp

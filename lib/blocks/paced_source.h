// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/awaited.h"
#include "blocks/block_shell.h"

#include <gnuradio/utra_pl/common_settings.h>

#include <chrono>

namespace gr::utra_pl {

/// A transmitter that closes a loop. In lock-step it emits up to the first chip that
/// depends on a message that it lacks, and then sleeps until one comes. On a radio it
/// does the same, but only until that chip is due.
class paced_source : public block_shell
{
public:
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) final;

protected:
    /// `total_samples` is 0 for an endless source.
    void pace(loop_mode loop, int block_samples, int64_t total_samples = 0);

    /// The same for a source that never waits, and so needs no clock.
    void run_freely(int block_samples, int64_t total_samples);

    /// For pace(): only a duration of 0 is endless.
    static int64_t samples_in(double duration_s, double sample_rate_hz)
    {
        return duration_s > 0 ? std::max(std::llround(duration_s * sample_rate_hz), 1LL)
                              : 0;
    }

    /// The message that the next block needs.
    virtual awaited prepare_block() = 0;

    virtual void render_block(cf32* const* antennas) = 0;

private:
    using clock = std::chrono::steady_clock;

    bool may_wait(int64_t sample) const;
    void note_wait(awaited message);
    bool is_ready(int64_t sample);
    int render(const std::array<cf32*, 2>& antennas);
    int give_held(const gr_vector_void_star& outputs, int limit);

    loop_mode d_loop = loop_mode::lock_step;
    int d_block_samples = 1;
    /// A block that did not fit, since max_noutput_items can be less than one.
    std::array<cf32_vector, 2> d_held;
    int d_held_first = 0;
    int d_held_end = 0;
    int64_t d_due_samples = INT64_MIN;
    int64_t d_samples_left = INT64_MAX;
    std::optional<clock::time_point> d_complain_at;
};

} // namespace gr::utra_pl

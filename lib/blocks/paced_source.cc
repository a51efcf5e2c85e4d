// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/paced_source.h"

namespace gr::utra_pl {

void paced_source::run_freely(int block_samples, int64_t total_samples)
{
    d_block_samples = block_samples;
    d_samples_left = total_samples > 0 ? total_samples : INT64_MAX;
    set_output_multiple(block_samples);
    reserve_output(*this, 1 << 15);
    }

void paced_source::pace(loop_mode loop, int block_samples, int64_t total_samples)
{
    run_freely(block_samples, total_samples);
    d_loop = loop;
    listen(port::clock, feed::drives, [this](const fields& message) {
        d_due_samples = message.time(key::due_samples);
    });
}

bool paced_source::may_wait(int64_t sample) const
{
    return d_loop == loop_mode::lock_step ||
           (d_loop == loop_mode::radio && sample >= d_due_samples);
}

/// The scheduler calls a sleeping source a few times a second, which drives this.
void paced_source::note_wait(awaited message)
{
    constexpr std::array ports{ "",    "sync",     "commands", "indicators", "power",
                                "tpc", "feedback", "weights",  "answers",    "bursts" };
    if (!d_complain_at) {
        d_complain_at = clock::now() + std::chrono::seconds(3);
    } else if (clock::now() > *d_complain_at) {
        d_logger->warn("waiting at sample {:d} for a message on '{:s}'. Is it connected, "
                       "and is the loop free of blocks "
                       "that hold samples back? Without a loop, choose live mode.",
                       nitems_written(0),
                       ports[static_cast<int>(message)]);
        d_complain_at = clock::now() + std::chrono::seconds(30);
    }
}

int paced_source::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    if (d_samples_left == 0 || (d_loop != loop_mode::lock_step && finished()))
        return WORK_DONE;
    int done = 0;
    while (done + d_block_samples <= noutput_items && d_samples_left > 0) {
        const awaited message = prepare_block();
        if (message != awaited::nothing &&
            may_wait(static_cast<int64_t>(nitems_written(0)) + done)) {
            note_wait(message);
            break;
        }
        d_complain_at.reset();
        const std::array<cf32*, 2> antennas{
            as_samples(output_items)[0] + done,
            as_samples(output_items)[output_items.size() - 1] + done
        };
        render_block(antennas.data());
        const auto kept =
            static_cast<int>(std::min<int64_t>(d_block_samples, d_samples_left));
        d_samples_left -= kept;
        done += kept;
    }
    return done;
}

} // namespace gr::utra_pl

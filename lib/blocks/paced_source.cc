// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/paced_source.h"

namespace gr::utra_pl {

void paced_source::run_freely(int block_samples, int64_t total_samples)
{
    d_block_samples = block_samples;
    d_samples_left = total_samples > 0 ? total_samples : INT64_MAX;
    d_held.fill(cf32_vector(block_samples));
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

/// Whether the block that starts at this sample can be rendered.
bool paced_source::is_ready(int64_t sample)
{
    if (d_samples_left == 0)
        return false;
    if (const awaited message = prepare_block();
        message != awaited::nothing && may_wait(sample)) {
        note_wait(message);
        return false;
    }
    d_complain_at.reset();
    return true;
}

/// Returns how many of the block's samples come before the source's end.
int paced_source::render(const std::array<cf32*, 2>& antennas)
{
    render_block(antennas.data());
    const auto kept =
        static_cast<int>(std::min<int64_t>(d_block_samples, d_samples_left));
    d_samples_left -= kept;
    return kept;
}

int paced_source::give_held(const gr_vector_void_star& outputs, int limit)
{
    const int count = std::min(limit, d_held_end - d_held_first);
    for (int a = 0; a < size_of(outputs); ++a)
        std::copy_n(d_held[a].data() + d_held_first, count, as_samples(outputs)[a]);
    d_held_first += count;
    return count;
}

int paced_source::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    int done = give_held(output_items, noutput_items);
    if (done == 0 &&
        (d_samples_left == 0 || (d_loop != loop_mode::lock_step && finished())))
        return WORK_DONE;
    const auto first = static_cast<int64_t>(nitems_written(0));
    const int last_port = size_of(output_items) - 1;
    if (done == 0 && noutput_items < d_block_samples && is_ready(first)) {
        d_held_first = 0;
        d_held_end = render({ d_held[0].data(), d_held[last_port].data() });
        return give_held(output_items, noutput_items);
    }
    while (done + d_block_samples <= noutput_items && is_ready(first + done))
        done += render({ as_samples(output_items)[0] + done,
                         as_samples(output_items)[last_port] + done });
    return done;
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/queued_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::utra_pl {

/// Whether some input has just `unread` samples left, and will get no more.
bool queued_block::input_has_ended(int unread) const
{
    for (int i = 0; i < detail()->ninputs(); ++i) {
        const buffer_reader_sptr reader = detail()->input(i);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() == unread)
            return true;
    }
    return false;
}

void queued_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const bool has_work = has_output() || (!d_flushed && input_has_ended(0));
    std::fill(required.begin(), required.end(), has_work ? 0 : 1);
}

int queued_block::general_work(int noutput_items,
                               gr_vector_int& ninput_items,
                               gr_vector_const_void_star& input_items,
                               gr_vector_void_star& output_items)
{
    int taken = 0;
    if (!has_output() && !d_flushed) {
        const uint64_t offset = nitems_read(0);
        const int offered = *std::min_element(ninput_items.begin(), ninput_items.end());
        if (offered > 0) {
            if (const auto stamp = stamp_at(offset))
                retime(*stamp);
            taken = room(samples_until_tag(
                tag::utra_time, offset, std::min(offered, buffer_samples)));
            take(as_samples(input_items), taken);
            consume_each(taken);
        } else if (input_has_ended(0)) {
            d_flushed = true;
            finish();
        }
    }
    return output_items.empty() ? taken : give(as_samples(output_items), noutput_items);
}

bool queued_block::stop()
{
    // The scheduler ends a block that has no output without a last call.
    if (detail()->done() && !std::exchange(d_flushed, true))
        finish();
    return block_shell::stop();
}

} // namespace gr::utra_pl

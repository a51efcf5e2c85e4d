// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/fdd/dpch_messages.h"
#include "blocks/paced_source.h"
#include "fdd/air/chip_source.h"
#include "fdd/air/slot_inbox.h"

namespace gr::utra_pl {

/// What the two ends' DPCH transmitters share: their ports `power`, `tpc`, `start` and
/// `data`.
class dpch_transmitter : public paced_source
{
protected:
    template <typename Source, typename ReadOrder>
    void serve(Source& source, ReadOrder read_order, loop_mode loop, int host_delay_slots)
    {
        pace(loop, fdd::shaped_stream::block_samples);
        listen(port::power,
               feed::drives,
               [this, &source, read_order, host_delay_slots](const fields& message) {
                   deliver(message, source.orders(), read_order, host_delay_slots);
               });
        listen(port::tpc, feed::drives, [this, &source](const fields& message) {
            deliver(message, source.commands(), read_tpc);
        });
        listen(port::start, feed::optional, [&source](const fields& message) {
            source.start(message.time());
        });
        listen(port::data, feed::optional, [&source](const fields& message) {
            queue_data(message, source.data());
        });
    }

    /// A command that names its slot ends the wait for it, even if the rest is malformed.
    template <typename T, typename Read>
    void deliver(const fields& message,
                 fdd::slot_inbox<T>& inbox,
                 Read read,
                 int delay_slots = 0)
    {
        const slot_stamp stamp = slot_stamp::of(message);
        inbox.skip_to(stamp.slot + delay_slots);
        if (!inbox.add(stamp.slot + delay_slots, read(message)))
            count_late(stamp.time);
    }
};

} // namespace gr::utra_pl

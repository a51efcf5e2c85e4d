// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/dpch_messages.h"
#include "power/target_controller.h"

#include <gnuradio/utra_pl/outer_loop.h>

#include <map>

namespace gr::utra_pl {
namespace {

/// A frame that some cell has not reported by then is judged without it.
constexpr size_t max_open_frames = 100;

class outer_loop_impl : public outer_loop, public block_shell
{
public:
    explicit outer_loop_impl(const outer_loop_settings& settings)
        : gr::block("outer_loop", no_streams(), no_streams()),
          d_controller(settings),
          d_cells(settings.cells)
    {
        listen(
            port::blocks, feed::drives, [this](const fields& message) { take(message); });
        message_port_register_out(port::target);
        message_port_register_out(port::pdus);
    }

private:
    /// What the cells have said of one frame.
    struct verdict {
        int reports = 0;
        chip_time_t time = INT64_MAX;
        std::optional<bool> crc_ok; ///< unset if none saw a block
        std::optional<byte_vector> payload;
    };

    void take(const fields& message)
    {
        const slot_stamp stamp = slot_stamp::of(message);
        const std::optional<bool> crc_ok = message.has(key::crc_ok)
                                               ? std::optional(message.flag(key::crc_ok))
                                               : std::nullopt;
        const auto payload = message.payload();

        verdict& frame = d_frames[stamp.slot];
        ++frame.reports;
        frame.time = std::min(frame.time, stamp.time); // the same whichever comes first
        if (crc_ok && frame.crc_ok != true)
            frame.crc_ok = crc_ok;
        if (crc_ok == true)
            frame.payload = payload;
        while (!d_frames.empty() && (d_frames.begin()->second.reports >= d_cells ||
                                     d_frames.size() > max_open_frames)) {
            conclude(d_frames.begin()->first, d_frames.begin()->second);
            d_frames.erase(d_frames.begin());
        }
    }

    /// The new target holds from a frame later, so that no inner loop waits for it.
    void conclude(fdd::slot_index_t slot, const verdict& frame)
    {
        const slot_stamp stamp{ slot, frame.time };
        if (frame.crc_ok)
            d_controller.add_block(*frame.crc_ok);
        publish(port::target,
                stamp.moved_to(slot + fdd::frame_slots)
                    .message("target")
                    .set(key::sir_target_db, d_controller.target_db()));
        if (frame.payload)
            publish(port::pdus,
                    make_pdu(stamp.message("transport_block").set(key::channel, 0),
                             *frame.payload));
    }

    power::target_controller d_controller;
    int d_cells;
    std::map<fdd::slot_index_t, verdict> d_frames;
};

} // namespace

outer_loop::sptr outer_loop::make(const outer_loop_settings& settings)
{
    return gnuradio::make_block_sptr<outer_loop_impl>(settings);
}

} // namespace gr::utra_pl

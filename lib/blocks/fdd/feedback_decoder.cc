// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/cell_messages.h"
#include "blocks/fdd/diversity_messages.h"
#include "blocks/fdd/slot_sequence.h"
#include "fdd/air/slot_inbox.h"

#include <gnuradio/utra_pl/feedback_decoder.h>

#include <deque>

namespace gr::utra_pl {
namespace {

/// Past this backlog the UE's own bits are evidently not coming.
constexpr size_t max_waiting_slots = 3000;

class feedback_decoder_impl : public feedback_decoder, public block_shell
{
public:
    feedback_decoder_impl(const fdd::connection& link,
                          std::optional<double> forced_error_rate)
        : gr::block("feedback_decoder", no_streams(), no_streams()),
          d_link(link),
          d_reader(link),
          d_active_links(link),
          d_forced_error_rate(forced_error_rate),
          d_sent(0, {})
    {
        listen(port::received_tpc, feed::drives, [this](const fields& message) {
            d_sequence.pass(
                message,
                [&] { return read_control(message); },
                [this](slot_stamp stamp, const auto& given) {
                    d_waiting.push_back({ stamp, given.value_or(std::nullopt) });
                    answer();
                });
        });
        listen(port::true_feedback,
               forced_error_rate ? feed::drives : feed::optional,
               [this](const fields& message) { take_true_feedback(message); });
        listen(port::active_set, feed::optional, [this](const fields& message) {
            d_active_links.change(message.time(), read_primary_codes(message));
        });
        message_port_register_out(port::weights);
    }

private:
    struct uplink_slot {
        slot_stamp stamp;
        std::optional<fdd::received_control> control;
    };

    /// A malformed message leaves its slot's bits as they were received.
    void take_true_feedback(const fields& message)
    {
        if (!d_forced_error_rate)
            return;
        const fdd::slot_index_t slot = slot_stamp::of(message).slot;
        try {
            d_sent.add(slot, read_feedback(message));
        } catch (const std::invalid_argument&) {
            d_sent.add(slot, {});
            answer();
            throw;
        }
        answer();
    }

    void answer()
    {
        for (; !d_waiting.empty(); d_waiting.pop_front()) {
            auto& [stamp, control] = d_waiting.front();
            if (d_forced_error_rate && !d_sent.knows(stamp.slot) &&
                d_waiting.size() <= max_waiting_slots)
                return;
            if (d_forced_error_rate && control)
                d_reader.force_errors(
                    *control, stamp.slot, d_sent.take(stamp.slot), *d_forced_error_rate);
            d_reader.set_active_links(
                d_active_links.in_slot(stamp.slot, stamp.time - fdd::uplink_lag_chips));
            obey(stamp, d_reader.next(stamp.slot, control));
        }
    }

    void obey(slot_stamp uplink, const fdd::feedback_order& order)
    {
        record message = pilot_field_after(uplink, d_link.loop().weight_lag, d_link)
                             .message("weights");
        add_weights(message, order.weights)
            .set(key::primary, order.primary)
            .set(key::primary_slot_index,
                 uplink.slot + fdd::feedback_plan::ssdt_lag_slots);
        publish(port::weights, message);
    }

    fdd::connection d_link;
    fdd::feedback_reader d_reader;
    fdd::active_set d_active_links;
    slot_sequence d_sequence;
    std::optional<double> d_forced_error_rate;
    fdd::slot_inbox<fdd::uplink_feedback> d_sent;
    std::deque<uplink_slot> d_waiting;
};

} // namespace

feedback_decoder::sptr feedback_decoder::make(const dpch_settings& dpch,
                                              int link_index,
                                              std::optional<double> forced_error_rate)
{
    checker("feedback_decoder")
        .range("forced_error_rate", forced_error_rate.value_or(0), 0, 1);
    return gnuradio::make_block_sptr<feedback_decoder_impl>(
        fdd::connection(dpch, "feedback_decoder", link_index), forced_error_rate);
}

} // namespace gr::utra_pl

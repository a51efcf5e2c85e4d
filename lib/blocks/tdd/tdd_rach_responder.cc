// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/tdd/subframe_join.h"
#include "tdd/procedure/access_responder.h"

#include <gnuradio/utra_pl/tdd_rach_responder.h>

namespace gr::utra_pl {
namespace {

using arrival_list = std::vector<tdd::signature_arrival>;
struct uplink_news {
    std::vector<int> tags;
    tdd::connection_set heard;
};

uplink_news read_news(const fields& message)
{
    std::vector<int> tags;
    for (const double tag : message.reals(key::tags, 64)) {
        checker("messages").range("a tag", tag, 0, (1 << tdd::tag_bits) - 1);
        tags.push_back(static_cast<int>(tag));
    }
    return { tags,
             tdd::connection_set(message.integer_or(key::heard_connections, 0, 255, 0)) };
}

class tdd_rach_responder_impl : public tdd_rach_responder, public block_shell
{
public:
    /// A message in TS6 ends too late for the next TS0, so grants wait a sub-frame more.
    explicit tdd_rach_responder_impl(const tdd::cell_plan& plan)
        : gr::block("tdd_rach_responder", no_streams(), no_streams()),
          d_access(plan.access()),
          d_responder(plan.cell()),
          d_join(d_access.fach ? std::optional(1) : std::nullopt,
                 [this](auto... arguments) { step(arguments...); })
    {
        listen(port::arrivals, feed::drives, [this](const fields& message) {
            d_join.add_leading(message, [&] { return tdd::read_arrivals(message); });
        });
        listen(port::messages, feed::drives, [this](const fields& message) {
            d_join.add_other(message, [&] { return read_news(message); });
        });
        message_port_register_out(port::answers);
        message_port_register_out(port::events);
    }

private:
    void step(tdd::subframe_t subframe,
              const arrival_list& arrivals,
              const std::optional<uplink_news>& news)
    {
        d_responder.add_heard(news.value_or(uplink_news()).heard);
        for (const int tag : news ? news->tags : std::vector<int>())
            d_responder.add_message(tag);
        const tdd::access_answers answers = d_responder.answer(subframe, arrivals);
        publish(port::answers, answers_message(answers));
        for (const tdd::fpach_word& word : answers.fpachs)
            publish(port::events,
                    fpach_event("fpach_sent", answers.subframe, word, d_access));
    }

    tdd_access d_access;
    tdd::access_responder d_responder;
    tdd::subframe_join<arrival_list, uplink_news> d_join;
};

} // namespace

tdd_rach_responder::sptr tdd_rach_responder::make(const tdd_cell& cell)
{
    return gnuradio::make_block_sptr<tdd_rach_responder_impl>(
        tdd::cell_plan(cell, "tdd_rach_responder"));
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/access_messages.h"
#include "fdd/procedure/access_arbiter.h"

#include <gnuradio/utra_pl/rach_responder.h>

namespace gr::utra_pl {
namespace {

class rach_responder_impl : public rach_responder, public block_shell
{
public:
    explicit rach_responder_impl(const rach_responder_settings& settings)
        : gr::block("rach_responder", no_streams(), no_streams()), d_arbiter(settings)
    {
        listen(port::preambles, feed::drives, [this](const fields& message) {
            answer(message);
        });
        message_port_register_out(port::indicators);
        message_port_register_out(port::accepted);
        message_port_register_out(port::events);
    }

private:
    void answer(const fields& message)
    {
        const fdd::access_answer answer =
            d_arbiter.answer(message.time(), read_preambles(message));
        publish(port::accepted, preambles_message(message.time(), answer.accepted));
        publish(port::indicators, indicators_message(answer.slot, answer.indicators));
        for (int s = 0; s < fdd::signature_count; ++s)
            if (answer.indicators[s] != 0)
                publish(port::events,
                        access_event(
                            "access_answer", fdd::aich_start(answer.slot), answer.slot)
                            .set(key::signature, s)
                            .set(key::indicator, answer.indicators[s]));
    }

    fdd::access_arbiter d_arbiter;
};

} // namespace

rach_responder::sptr rach_responder::make(const rach_responder_settings& settings)
{
    return gnuradio::make_block_sptr<rach_responder_impl>(settings);
}

} // namespace gr::utra_pl

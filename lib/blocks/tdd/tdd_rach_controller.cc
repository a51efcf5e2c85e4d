// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/tdd/messages.h"

#include <gnuradio/utra_pl/tdd_rach_controller.h>

namespace gr::utra_pl {
namespace {

class tdd_rach_controller_impl : public tdd_rach_controller, public block_shell
{
public:
    tdd_rach_controller_impl(tdd_access settings, tdd::random_access access)
        : gr::block("tdd_rach_controller", no_streams(), no_streams()),
          d_settings(std::move(settings)),
          d_access(std::move(access))
    {
        listen(port::answers, feed::drives, [this](const fields& message) {
            take_answers(message);
        });
        listen(port::request, feed::optional, [this](const fields& message) {
            const std::optional<byte_vector> payload = message.payload();
            if (!payload)
                throw std::invalid_argument("it has no payload");
            queue(*payload, message.integer_or(key::service_class, 0, 7, 0));
        });
        for (const pmt::pmt_t& output :
             { port::commands, port::connection, port::events })
            message_port_register_out(output);
    }

    void request(const std::vector<uint8_t>& payload, int service_class) override
    {
        queue(payload, service_class);
    }

private:
    void queue(const byte_vector& payload, int service_class)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_access.request(payload, service_class);
    }

    /// A malformed message counts as a sub-frame without answers.
    void take_answers(const fields& message)
    {
        d_heard.answers = { tdd::read_subframe(message), {}, std::nullopt };
        try {
            d_heard = { tdd::read_answers(message, d_settings),
                        message.real(key::pccpch_rscp_dbm, -400, 400) };
        } catch (const std::invalid_argument&) {
            step();
            throw;
        }
        step();
    }

    void step()
    {
        gr::thread::scoped_lock lock(d_setlock);
        const tdd::access_step result = d_access.step(d_heard);
        lock.unlock();
        publish(port::commands, command_message(result.command));
        publish(port::connection,
                connection_message(d_heard.answers.subframe, result.link));
        announce(d_heard.answers.subframe, result);
        announce(result.command);
    }

    void announce(tdd::subframe_t subframe, const tdd::access_step& result)
    {
        if (result.accepted)
            publish(port::events,
                    fpach_event("fpach_heard", subframe, *result.accepted, d_settings));
        if (result.granted)
            publish(port::events,
                    tdd::subframe_event("grant_heard", subframe)
                        .set(key::connection, result.granted->connection));
        if (result.attempt_failed)
            publish(port::events, tdd::subframe_event("attempt_failed", subframe));
        if (result.outcome)
            publish(port::events,
                    tdd::subframe_event("access_outcome", subframe)
                        .set(key::access, result.outcome->sent ? "sent" : "no_ack")
                        .set(key::preamble_count, result.outcome->transmissions)
                        .set(key::attempts, result.outcome->attempts));
    }

    void announce(const tdd::access_command& command)
    {
        if (command.action == tdd::access_command::kind::idle)
            return;
        const bool is_message = command.action == tdd::access_command::kind::message;
        record event =
            is_message
                ? tdd::subframe_event(
                      "message_sent",
                      command.subframe,
                      tdd::slot_start(
                          d_settings.fpachs[command.fpach].prachs[command.prach].slot))
                : tdd::subframe_event(
                      "sync_ul_sent", command.subframe, tdd::sync_ul_chip);
        event.set(key::signature, command.signature)
            .set(key::power_dbm, command.power_dbm)
            .set(key::advance_chips, command.advance_chips);
        if (is_message)
            event.set(key::fpach, command.fpach)
                .set(key::prach, command.prach)
                .set(key::payload, pack_bits(command.block));
        publish(port::events, event);
    }

    tdd_access d_settings;
    tdd::random_access d_access;
    tdd::heard_answers d_heard;
};

} // namespace

tdd_rach_controller::sptr tdd_rach_controller::make(const tdd_cell& cell,
                                                    const tdd_rach_settings& settings)
{
    const tdd::cell_plan plan(cell, "tdd_rach_controller");
    return gnuradio::make_block_sptr<tdd_rach_controller_impl>(
        plan.access(), tdd::random_access(plan.cell(), settings));
}

} // namespace gr::utra_pl

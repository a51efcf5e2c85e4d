// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/access_messages.h"
#include "fdd/air/connection.h"
#include "fdd/procedure/random_access.h"

#include <gnuradio/utra_pl/rach_controller.h>

namespace gr::utra_pl {
namespace {

class rach_controller_impl : public rach_controller, public block_shell
{
public:
    explicit rach_controller_impl(const rach_controller_settings& settings)
        : gr::block("rach_controller", no_streams(), no_streams()),
          d_access(settings),
          d_timing(settings.aich_timing)
    {
        listen(port::indicators, feed::drives, [this](const fields& message) {
            step(message);
        });
        listen(port::request, feed::optional, [this](const fields& message) {
            take_request(message);
        });
        listen(port::grant, feed::optional, [this](const fields& message) {
            take_grant(message);
        });
        message_port_register_out(port::commands);
        message_port_register_out(port::connection);
        message_port_register_out(port::events);
    }

    void
    request(const std::vector<uint8_t>& payload, int service_class, int tfci) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_access.request({ payload, service_class, tfci });
    }

    void set_persistence(double value) override
    {
        change(&rach_controller_settings::persistence, value);
    }
    void set_uplink_interference_dbm(double value) override
    {
        change(&rach_controller_settings::uplink_interference_dbm, value);
    }

private:
    void change(double rach_controller_settings::*setting, double value)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        rach_controller_settings settings = d_access.settings();
        settings.*setting = value;
        d_access.change(settings);
    }

    void take_request(const fields& message)
    {
        const auto payload = message.payload();
        if (!payload)
            throw std::invalid_argument("it has no payload");
        const gr::thread::scoped_lock lock(d_setlock);
        d_access.request({ *payload,
                           message.integer_or(key::service_class, 0, 7, 0),
                           message.integer_or(key::tfci, 0, 31, 0),
                           message.has(key::chip_time) ? message.time() : INT64_MIN });
    }

    void take_grant(const fields& message)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_access.grant(message.payload(),
                       message.has(key::chip_time) ? message.time() : INT64_MIN);
    }

    void step(const fields& message)
    {
        const fdd::aich_report report{ read_aich_slot(message),
                                       read_indicators(message),
                                       message.real(key::cpich_rscp_dbm, -300, 300),
                                       message.real(key::pccpch_rscp_dbm, -300, 300) };
        gr::thread::scoped_lock lock(d_setlock);
        const fdd::access_step step = d_access.step(report);
        lock.unlock();
        if (step.outcome && step.outcome->status == fdd::access_outcome::kind::sent)
            publish(port::connection,
                    record(fdd::connection_start_after(step.outcome->message_end)));
        publish(port::commands, command_message(step.command));
        announce(report.slot, step);
        announce(step.command);
    }

    void announce(fdd::access_slot_t slot, const fdd::access_step& step)
    {
        if (step.indicator != 0)
            publish(port::events,
                    access_event("indicator_heard", fdd::aich_start(slot), slot)
                        .set(key::signature, step.signature)
                        .set(key::indicator, step.indicator));
        if (step.grant_timed_out)
            publish(port::events, record("grant_timeout", fdd::aich_start(slot)));
        if (step.outcome)
            publish(port::events, outcome_event(*step.outcome));
    }

    void announce(const fdd::prach_command& command)
    {
        if (command.action == fdd::prach_command::kind::idle)
            return;
        const bool message = command.action == fdd::prach_command::kind::message;
        record event = access_event(message ? "message_sent" : "preamble_sent",
                                    command.chip_time,
                                    d_timing.uplink_slot_at(command.chip_time));
        event.set(key::signature, command.signature)
            .set(key::power_dbm, command.power_dbm);
        if (message)
            event.set(key::tfci, command.tfci)
                .set(key::payload, pack_bits(command.block));
        publish(port::events, event);
    }

    fdd::random_access d_access;
    fdd::access_timing d_timing;
};

} // namespace

rach_controller::sptr rach_controller::make(const rach_controller_settings& settings)
{
    return gnuradio::make_block_sptr<rach_controller_impl>(settings);
}

} // namespace gr::utra_pl

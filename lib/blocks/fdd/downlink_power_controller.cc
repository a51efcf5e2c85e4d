// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/slot_sequence.h"
#include "fdd/procedure/downlink_power.h"

#include <gnuradio/utra_pl/downlink_power_controller.h>

namespace gr::utra_pl {
namespace {

class downlink_power_controller_impl : public downlink_power_controller,
                                       public block_shell
{
public:
    explicit downlink_power_controller_impl(const fdd::connection& link)
        : gr::block("downlink_power_controller", no_streams(), no_streams()),
          d_link(link),
          d_power(link)
    {
        listen(port::received_tpc, feed::drives, [this](const fields& message) {
            d_sequence.pass(
                message,
                [&] { return read(message); },
                [this](slot_stamp stamp, const auto& given) {
                    obey(stamp, given.value_or(std::nullopt));
                });
        });
        message_port_register_out(port::power);
    }

    void set_step_db(double step_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_power.set_step_db(step_db);
    }

private:
    /// Until the UE is heard, its commands are noise.
    static std::optional<power::soft_tpc> read(const fields& message)
    {
        const std::vector<power::soft_tpc> commands = read_received_tpc(message, 1);
        return !commands.empty() && message.flag_or(key::synchronised, true)
                   ? std::optional(commands[0])
                   : std::nullopt;
    }

    void obey(slot_stamp uplink, const std::optional<power::soft_tpc>& command)
    {
        const slot_stamp pilot =
            pilot_field_after(uplink, d_link.loop().node_b_power_lag, d_link);
        const gr::thread::scoped_lock lock(d_setlock);
        publish(port::power, power_message(pilot, d_power.next(uplink.slot, command)));
    }

    fdd::connection d_link;
    fdd::downlink_power d_power;
    slot_sequence d_sequence;
};

} // namespace

downlink_power_controller::sptr downlink_power_controller::make(const dpch_settings& dpch)
{
    return gnuradio::make_block_sptr<downlink_power_controller_impl>(
        fdd::connection(dpch, "downlink_power_controller"));
}

} // namespace gr::utra_pl

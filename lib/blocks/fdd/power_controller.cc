// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/slot_sequence.h"

#include <gnuradio/utra_pl/power_controller.h>

#include <deque>
#include <map>

namespace gr::utra_pl {
namespace {

/// Past this backlog the formats are evidently not coming.
constexpr size_t max_waiting_commands = 3000;

class power_controller_impl : public power_controller, public block_shell
{
public:
    power_controller_impl(const fdd::connection& link, bool wait_for_format)
        : gr::block("power_controller", no_streams(), no_streams()),
          d_power(link),
          d_full_tfci(link.uplink().channels().full_tfci()),
          d_tfci(wait_for_format ? 0 : d_full_tfci),
          d_known_frame(wait_for_format ? 0 : INT64_MAX)
    {
        d_last.command.transmit = false;
        listen(port::tpc_cmd, feed::drives, [this](const fields& message) {
            d_sequence.pass(
                message,
                [&] { return read(message); },
                [this](slot_stamp stamp, const auto& given) {
                    take_command(stamp, given);
                });
        });
        listen(port::format, feed::optional, [this](const fields& message) {
            take_format(message);
        });
        message_port_register_out(port::power);
    }

    void set_step_db(double step_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_power.set_step_db(step_db);
    }

private:
    struct slot_command {
        fdd::combined_command command;
        std::optional<double> cpich_rscp_dbm;
        chip_time_t time = 0;
    };

    static slot_command read(const fields& message)
    {
        return { read_tpc_cmd(message),
                 message.optional_real(key::cpich_rscp_dbm, -300, 300) };
    }

    /// Without a command, all stays as in the slot before.
    void take_command(slot_stamp stamp, const std::optional<slot_command>& given)
    {
        d_last.command.received = false;
        d_last.command.tpc_cmd = 0;
        d_last = given.value_or(d_last);
        d_last.command.slot = stamp.slot;
        d_last.time = stamp.time;
        d_waiting.push_back(d_last);
        answer();
    }

    void take_format(const fields& message)
    {
        const int64_t frame = fdd::frame_of_slot(slot_stamp::of(message).slot);
        d_tfcis[frame] = message.integer(key::tfci, 0, d_full_tfci);
        d_known_frame = std::max(d_known_frame, frame);
        answer();
    }

    void answer()
    {
        const gr::thread::scoped_lock lock(d_setlock);
        for (; !d_waiting.empty(); d_waiting.pop_front()) {
            const auto& [command, cpich_rscp_dbm, time] = d_waiting.front();
            const int64_t frame = fdd::frame_of_slot(command.slot);
            if (frame > d_known_frame && d_waiting.size() <= max_waiting_commands)
                return;
            for (auto next = d_tfcis.begin();
                 next != d_tfcis.end() && next->first <= frame;
                 next = d_tfcis.erase(next))
                d_tfci = next->second;
            publish(port::power,
                    power_message({ command.slot, time },
                                  d_power.next(command, d_tfci, cpich_rscp_dbm)));
        }
    }

    fdd::uplink_power d_power;
    slot_sequence d_sequence;
    slot_command d_last;
    std::deque<slot_command> d_waiting;
    int d_full_tfci;
    int d_tfci;
    std::map<int64_t, int> d_tfcis; ///< by frame
    int64_t d_known_frame;
};

} // namespace

power_controller::sptr power_controller::make(const dpch_settings& dpch,
                                              bool wait_for_format)
{
    return gnuradio::make_block_sptr<power_controller_impl>(
        fdd::connection(dpch, "power_controller"), wait_for_format);
}

} // namespace gr::utra_pl

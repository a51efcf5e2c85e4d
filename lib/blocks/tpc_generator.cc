// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/dpch_messages.h"

#include <gnuradio/utra_pl/tpc_generator.h>

#include <deque>
#include <map>

namespace gr::utra_pl {
namespace {

/// An outer loop's first target is for this slot, and it sends one for every frame.
constexpr fdd::slot_index_t first_target_slot = 2 * fdd::frame_slots;

/// Past this backlog the targets are evidently not coming.
constexpr size_t max_waiting_slots = 3000;

class tpc_generator_impl : public tpc_generator, public block_shell
{
public:
    explicit tpc_generator_impl(const tpc_generator_settings& settings)
        : gr::block("tpc_generator", no_streams(), no_streams()),
          d_generator(settings),
          d_known_until(settings.outer_loop ? first_target_slot : INT64_MAX)
    {
        listen(port::sir, feed::drives, [this](const fields& message) {
            take_sir(message);
        });
        listen(port::target,
               settings.outer_loop ? feed::drives : feed::optional,
               [this](const fields& message) { take_target(message); });
        message_port_register_out(port::tpc);
    }

    void set_sir_target_db(double sir_target_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_generator.set_target_db(sir_target_db);
    }

private:
    struct measurement {
        slot_stamp stamp;
        power::sir_input input;
        std::optional<int> tpc_received;
    };

    void take_sir(const fields& message)
    {
        d_waiting.push_back(
            { slot_stamp::of(message),
              read_sir(message),
              message.has(key::tpc_received)
                  ? std::optional(message.integer(key::tpc_received, 0, 1))
                  : std::nullopt });
        answer();
    }

    void take_target(const fields& message)
    {
        const double target_db = message.real(key::sir_target_db, -20, 40);
        const fdd::slot_index_t slot =
            message.has(key::slot_index) ? slot_stamp::of(message).slot : INT64_MIN;
        d_targets_db[slot] = target_db;
        d_known_until = std::max(d_known_until, slot + fdd::frame_slots);
        answer();
    }

    void answer()
    {
        for (; !d_waiting.empty() && (d_waiting.front().stamp.slot < d_known_until ||
                                      d_waiting.size() > max_waiting_slots);
             d_waiting.pop_front())
            publish(port::tpc, decide(d_waiting.front()));
    }

    record decide(const measurement& m)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        for (auto next = d_targets_db.begin();
             next != d_targets_db.end() && next->first <= m.stamp.slot;
             next = d_targets_db.erase(next))
            d_generator.set_target_db(next->second);
        record message = m.stamp.moved_to(m.input.command_slot).message("tpc");
        message.set(key::tpc, static_cast<int>(d_generator.next(m.input)))
            .set(key::measured_slot_index, m.stamp.slot)
            .set(key::sir_db, m.input.sir_db)
            .set(key::sir_target_db, d_generator.target_db() + m.input.target_offset_db);
        return m.tpc_received ? message.set(key::tpc_received, *m.tpc_received) : message;
    }

    power::command_generator d_generator;
    std::deque<measurement> d_waiting;
    std::map<fdd::slot_index_t, double> d_targets_db; ///< by the slot they start in
    fdd::slot_index_t d_known_until;
};

} // namespace

tpc_generator::sptr tpc_generator::make(const tpc_generator_settings& settings)
{
    return gnuradio::make_block_sptr<tpc_generator_impl>(settings);
}

} // namespace gr::utra_pl

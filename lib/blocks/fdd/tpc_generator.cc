// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/dpch_messages.h"

#include <gnuradio/utra_pl/tpc_generator.h>

#include <map>

namespace gr::utra_pl {
namespace {

/// An outer loop's first target is for this slot, and it sends one for every frame.
constexpr fdd::slot_index_t first_target_slot = 2 * fdd::frame_slots;

/// Past this backlog the targets, or a link's SIRs, are evidently not coming.
constexpr size_t max_waiting_sirs = 3000;

class tpc_generator_impl : public tpc_generator, public block_shell
{
public:
    explicit tpc_generator_impl(const tpc_generator_settings& settings)
        : gr::block("tpc_generator", no_streams(), no_streams()),
          d_generator(settings),
          d_links(settings.links),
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
        chip_time_t time = INT64_MAX;
        std::vector<power::sir_input> links;
    };

    /// A malformed message counts as a slot without a measurement.
    void take_sir(const fields& message)
    {
        const slot_stamp stamp = slot_stamp::of(message);
        measurement& slot = d_waiting[stamp.slot];
        slot.time = std::min(slot.time, stamp.time); // the same whichever comes first
        slot.links.push_back({ stamp.slot + d_lag_slots, std::nullopt });
        try {
            slot.links.back() = read_sir(message);
            d_lag_slots = slot.links.back().command_slot - stamp.slot;
        } catch (const std::invalid_argument&) {
            answer();
            throw;
        }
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
        for (auto next = d_waiting.begin(); next != d_waiting.end();
             next = d_waiting.erase(next)) {
            const auto& [slot, measured] = *next;
            const bool complete =
                slot < d_known_until && size_of(measured.links) >= d_links;
            if (!complete && d_waiting.size() <= max_waiting_sirs)
                return;
            publish(
                port::tpc,
                decide({ slot, measured.time }, power::combine_links(measured.links)));
        }
    }

    record decide(slot_stamp stamp, const power::sir_input& input)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        for (auto next = d_targets_db.begin();
             next != d_targets_db.end() && next->first <= stamp.slot;
             next = d_targets_db.erase(next))
            d_generator.set_target_db(next->second);
        return stamp.moved_to(input.command_slot)
            .message("tpc")
            .set(key::tpc, static_cast<int>(d_generator.next(input)))
            .set(key::measured_slot_index, stamp.slot)
            .set(key::sir_db, input.sir_db)
            .set(key::sir_target_db, d_generator.target_db() + input.target_offset_db);
    }

    power::command_generator d_generator;
    int d_links;
    int64_t d_lag_slots = 0;
    std::map<fdd::slot_index_t, measurement> d_waiting;
    std::map<fdd::slot_index_t, double> d_targets_db; ///< by the slot they start in
    fdd::slot_index_t d_known_until;
};

} // namespace

tpc_generator::sptr tpc_generator::make(const tpc_generator_settings& settings)
{
    return gnuradio::make_block_sptr<tpc_generator_impl>(settings);
}

} // namespace gr::utra_pl

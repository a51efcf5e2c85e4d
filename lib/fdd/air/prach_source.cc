// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/air/prach_source.h"

namespace gr::utra_pl::fdd {

bool prach_source::schedule(const prach_command& command)
{
    d_last_command_time = command.chip_time;
    d_known_until = std::max(d_known_until, command.chip_time + access_slot_chips);
    if (command.action == prach_command::kind::idle)
        return true;
    if (command.chip_time < d_sent_until)
        return false;
    d_bursts.emplace(command.chip_time, burst{ command, {} });
    return true;
}

void prach_source::restart(chip_time_t locked_chip_time, chip_time_t now)
{
    // The first command answers the first whole AICH slot. Until then the UE is silent.
    const access_timing timing(d_settings.aich_timing);
    const access_slot_t first_aich_slot = ceil_div(locked_chip_time, access_slot_chips);
    d_known_until = timing.uplink_start(first_aich_slot + timing.reply_slots());

    // Commands on the new timing may have come already; those on the old one are void.
    if (d_last_command_time && *d_last_command_time < now + frame_chips)
        d_known_until = std::max(d_known_until, *d_last_command_time + access_slot_chips);
    if (d_sent_until != INT64_MIN) {
        d_bursts.erase(d_bursts.begin(), d_bursts.lower_bound(now));
        d_bursts.erase(d_bursts.lower_bound(now + frame_chips), d_bursts.end());
    }
    d_sent_until = now;
}

chip_time_t prach_source::end_of(const prach_command& command) const
{
    const bool preamble = command.action == prach_command::kind::preamble;
    return command.chip_time + (preamble ? preamble_chips : message_chips(d_settings));
}

complex_code prach_source::modulate(const prach_command& command) const
{
    complex_code chips =
        command.action == prach_command::kind::preamble
            ? prach_preamble(d_settings.scrambling_code, command.signature)
            : rach_message_chips(
                  d_settings, command.signature, command.tfci, command.block);
    const auto amplitude = static_cast<float>(amplitude_of_db(command.power_dbm));
    for (cf32& chip : chips)
        chip *= amplitude;
    return chips;
}

bool prach_source::add_chips(chip_time_t first, cf32* const* antennas, int count)
{
    d_sent_until = first + count;
    bool active = false;
    for (auto entry = d_bursts.begin();
         entry != d_bursts.end() && entry->first < d_sent_until;) {
        auto& [command, burst_chips] = entry->second;
        if (end_of(command) <= first) {
            entry = d_bursts.erase(entry);
            continue;
        }
        if (burst_chips.empty())
            burst_chips = modulate(command);
        const chip_time_t end = std::min(d_sent_until, end_of(command));
        for (chip_time_t time = std::max(first, command.chip_time); time < end; ++time)
            antennas[0][time - first] += burst_chips[time - command.chip_time];
        active = true;
        ++entry;
    }
    return active;
}

} // namespace gr::utra_pl::fdd

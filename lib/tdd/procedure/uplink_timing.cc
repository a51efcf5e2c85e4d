// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd/procedure/uplink_timing.h"
#include "tdd/procedure/sir_target.h"

namespace gr::utra_pl::tdd {
namespace {

/// Most commands are "hold", so a step needs this much more log-likelihood.
constexpr double step_margin = 3;

constexpr int memory_bursts = 6;

/// Of a step. A little over a half keeps noise from moving a UE to and fro.
constexpr double dead_zone = 0.6;

/// A path that comes this much later than expected is an echo, seen while the first path
/// fades. It is believed only after a quarter of a second.
constexpr double outlier_chips = 0.5;
constexpr int outlier_bursts = 50;

bool acts_in(subframe_t subframe, int period)
{
    return subframe_number(subframe) % period == 0;
}

} // namespace

timing_follower::timing_follower(const tdd_connection& settings, double advance_chips)
    : d_step_chips(settings.sync_step_eighths / 8.0),
      d_period(settings.sync_period_subframes),
      d_advance_chips(advance_chips)
{
}

void timing_follower::add(const command_likelihoods& received)
{
    std::transform(
        d_sums.begin(), d_sums.end(), received.begin(), d_sums.begin(), std::plus<>());
}

double timing_follower::advance_chips(subframe_t subframe)
{
    if (acts_in(subframe, d_period)) {
        d_sums[static_cast<int>(command::hold)] += step_margin;
        const auto best = static_cast<command>(
            std::max_element(d_sums.begin(), d_sums.end()) - d_sums.begin());
        d_advance_chips =
            std::clamp<double>(d_advance_chips + sign_of(best) * d_step_chips,
                               -max_advance_chips,
                               max_advance_chips);
        d_sums = {};
    }
    return d_advance_chips;
}

timing_leader::timing_leader(const tdd_connection& settings, int extra_delay_subframes)
    : d_step_chips(settings.sync_step_eighths / 8.0),
      d_period(settings.sync_period_subframes),
      d_extra_delay_subframes(extra_delay_subframes),
      d_needed_chips(memory_bursts)
{
}

void timing_leader::measure(subframe_t subframe, double delay_chips)
{
    for (; !d_pending.empty() && d_pending.front().first <= subframe;
         d_pending.pop_front())
        d_obeyed_chips += d_pending.front().second;
    const double needed_chips = delay_chips + d_obeyed_chips;
    const bool is_late =
        d_needed_chips.count() > 0 &&
        needed_chips > d_needed_chips.value() + outlier_chips + d_step_chips;
    d_outliers = is_late ? std::min(d_outliers + 1, outlier_bursts) : 0;
    if (d_outliers % outlier_bursts == 0)
        d_needed_chips.add(needed_chips);
}

command timing_leader::next(subframe_t subframe)
{
    if (subframe < d_acts_at)
        return d_command;
    for (d_acts_at = subframe + 1; !acts_in(d_acts_at, d_period);)
        ++d_acts_at;
    const double steps = (d_needed_chips.value() - d_ordered_chips) / d_step_chips;
    d_command = steps > dead_zone    ? command::up
                : steps < -dead_zone ? command::down
                                     : command::hold;
    d_ordered_chips += sign_of(d_command) * d_step_chips;
    if (d_command != command::hold)
        d_pending.emplace_back(d_acts_at + d_extra_delay_subframes,
                               sign_of(d_command) * d_step_chips);
    return d_command;
}

} // namespace gr::utra_pl::tdd

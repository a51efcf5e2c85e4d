// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

#include <gnuradio/utra_pl/power_settings.h>

namespace gr::utra_pl::fdd {

/// The state of a Node B's radio link set (TS 25.214 4.3.3).
class node_b_synchronisation
{
public:
    enum class change { none, restored, failed };

    explicit node_b_synchronisation(const node_b_sync_settings& settings)
        : d_settings(settings)
    {
    }

    /// False in the initial state and after a failure.
    bool synchronised() const { return d_synchronised; }

    /// Takes a frame's mean SIR. Between the two thresholds it counts as neither.
    change add_frame(double sir_db)
    {
        d_good_frames = sir_db > d_settings.q_in_db
                            ? std::min(d_good_frames + 1, d_settings.in_sync_frames)
                            : 0;
        d_bad_frames = sir_db < d_settings.q_out_db
                           ? std::min(d_bad_frames + 1, d_settings.out_of_sync_frames)
                           : 0;
        if (d_good_frames == d_settings.in_sync_frames) {
            d_frames_to_failure = timer_off;
            return std::exchange(d_synchronised, true) ? change::none : change::restored;
        }
        if (d_frames_to_failure != timer_off)
            --d_frames_to_failure;
        else if (d_synchronised && d_bad_frames == d_settings.out_of_sync_frames)
            d_frames_to_failure = d_settings.failure_frames;
        if (d_frames_to_failure != 0)
            return change::none;
        d_frames_to_failure = timer_off;
        d_synchronised = false;
        return change::failed;
    }

private:
    static constexpr int timer_off = -1;

    node_b_sync_settings d_settings;
    bool d_synchronised = false;
    int d_good_frames = 0;
    int d_bad_frames = 0;
    int d_frames_to_failure = timer_off;
};

} // namespace gr::utra_pl::fdd

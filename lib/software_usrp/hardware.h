// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "software_usrp/air.h"

#include <uhd/stream.hpp>
#include <uhd/types/time_spec.hpp>

#include <condition_variable>

namespace gr::utra_pl::software_usrp {

/// One device's state, which its property tree and its streamers share between threads.
class hardware
{
public:
    explicit hardware(conditions chosen)
        : given(std::move(chosen)), place(medium->join(given.clock_error))
    {
    }
    ~hardware() { medium->leave(place); }

    hardware(const hardware&) = delete;
    hardware& operator=(const hardware&) = delete;

    /// By its own crystal. Samples are counted from its 0.
    double uptime_s() const { return medium->now_s() * (1 + given.clock_error); }

    /// What its clock showed, or would have, at that 0.
    uhd::time_spec_t time_origin() const { return locked(d_origin); }
    void set_time(const uhd::time_spec_t& now)
    {
        const std::lock_guard lock(d_mutex);
        d_origin = now - uhd::time_spec_t(uptime_s());
    }

    tuning tuned(bool transmits) const { return locked(d_tunings[transmits ? 1 : 0]); }
    template <typename Change>
    void retune(bool transmits, Change change)
    {
        const std::lock_guard lock(d_mutex);
        change(d_tunings[transmits ? 1 : 0]);
        medium->tune(place, d_tunings[1]);
    }

    const conditions given;
    const std::shared_ptr<air> medium = air::shared();
    const air::handle place;

private:
    template <typename T>
    T locked(const T& value) const
    {
        const std::lock_guard lock(d_mutex);
        return value;
    }

    mutable std::mutex d_mutex;
    uhd::time_spec_t d_origin;
    std::array<tuning, 2> d_tunings;
};

/// Of the format fc32.
uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<hardware> device,
                                        const uhd::stream_args_t& args);
uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<hardware> device,
                                        const uhd::stream_args_t& args);

} // namespace gr::utra_pl::software_usrp

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <gnuradio/top_block.h>
#include <gnuradio/utra_pl/api.h>

namespace gr::utra_pl {

/// Runs a simulated link with one thread for each direction, in place of GNU Radio's
/// scheduler. In a lock-step loop the blocks mostly wait for each other, and waking a
/// thread for each costs more than all their work.
///
/// It takes this module's blocks, and stock sync blocks without history or messages. A
/// tag goes no further than the next block.
class UTRA_PL_API loop_scheduler
{
public:
    /// The flowgraph must not have been started. With one thread, it has every block.
    loop_scheduler(const top_block_sptr& top, int threads);
    ~loop_scheduler();

    /// Returns when every block has ended, or after stop(). It can be called once.
    void run();

    /// From any thread.
    void stop() { d_stopped = true; }

private:
    class task;
    using lane = std::vector<std::unique_ptr<task>>;

    void serve(const lane& tasks);

    std::vector<lane> d_lanes;
    std::atomic<bool> d_stopped = false;
};

} // namespace gr::utra_pl

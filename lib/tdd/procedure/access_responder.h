// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/answers.h"
#include "tdd/procedure/link_watch.h"

#include <deque>

namespace gr::utra_pl::tdd {

/// A Node B's side of random access (TS 25.224 5.6.3), and the grants.
class access_responder
{
public:
    explicit access_responder(const tdd_cell& cell);

    /// Takes the signatures of one sub-frame, and gives the answers of the next, after
    /// any extra delay.
    access_answers answer(subframe_t subframe, std::vector<signature_arrival> arrivals);

    /// A message has come with a good CRC. A repeat of one gets the same connection
    /// again.
    void add_message(int tag);

    /// Once a sub-frame: whose uplink was there. A connection that falls silent is freed.
    void add_heard(connection_set heard);

private:
    struct holder {
        int tag = 0;
        link_watch watch;
    };
    struct unanswered {
        subframe_t subframe;
        signature_arrival arrival;
    };

    struct unsent_grant {
        grant word;
        int repeats;
    };

    std::optional<grant> next_grant();

    tdd_access d_access;
    int d_lag;
    std::vector<std::optional<holder>> d_connections;
    connection_set d_ended; ///< closed for the next answer, even if granted again
    std::vector<unanswered> d_signatures; ///< the oldest first, and then the strongest
    std::deque<unsent_grant> d_grants;
};

} // namespace gr::utra_pl::tdd

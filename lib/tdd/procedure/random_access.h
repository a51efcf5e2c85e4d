// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "tdd/air/access_command.h"
#include "tdd/air/answers.h"

#include <deque>

namespace gr::utra_pl::tdd {

/// What random access hands on to a UE's dedicated channels, in every sub-frame.
struct link_state {
    double path_loss_db = 0;
    std::optional<int> connection; ///< if one has been granted in this sub-frame
    double advance_chips = 0;      ///< of the message that was granted it
};

struct access_outcome {
    bool sent = false;
    int transmissions = 0; ///< of a signature, over all the attempts
    int attempts = 0;
};

struct access_step {
    access_command command; ///< for the next sub-frame
    std::optional<fpach_word> accepted;
    std::optional<grant> granted;
    bool attempt_failed = false;
    std::optional<access_outcome> outcome;
    link_state link;
};

/// A UE's random access (TS 25.224 5.6.3), and MAC's repeats of it.
class random_access
{
public:
    /// Throws std::invalid_argument for a bad setting, as does request().
    random_access(const tdd_cell& cell, const tdd_rach_settings& settings);

    void request(const byte_vector& payload, int service_class);

    /// Once for every sub-frame.
    access_step step(const heard_answers& heard);

private:
    enum class phase { idle, signature_due, listening, message_due, message_sent };

    struct waiting_block {
        bit_vector bits;
        int service_class;
    };

    void begin_attempt(subframe_t earliest);
    void plan_signature(subframe_t earliest);
    int backoff();
    double power_dbm(double target_dbm, bool ramped) const;
    double first_advance_chips() const;
    void listen(const access_answers& answers, access_step& result);
    void await_grant(const access_answers& answers, access_step& result);
    void fail_attempt(subframe_t now, access_step& result);
    void conclude(bool sent, access_step& result);
    void send(access_step& result);

    tdd_access d_access;
    double d_pccpch_power_dbm;
    int d_connections;
    tdd_rach_settings d_settings;
    random_source d_random;
    std::deque<waiting_block> d_requests; ///< the first is under way
    double d_path_loss_db = 0;
    std::optional<subframe_t> d_last_subframe;

    phase d_phase = phase::idle;
    access_command d_command; ///< the last that was planned
    double d_message_target_dbm = 0;
    int d_try = 0; ///< within the attempt, from 1
    access_outcome d_counts;
};

} // namespace gr::utra_pl::tdd

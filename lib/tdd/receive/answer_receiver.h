// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tdd/air/access_rules.h"
#include "tdd/air/answers.h"
#include "tdd/receive/slot_receiver.h"

namespace gr::utra_pl::tdd {

/// A UE's receiver for the FPACHs and the FACH. It also measures the beacon.
class answer_receiver
{
public:
    explicit answer_receiver(const cell_plan& plan)
        : d_plan(plan),
          d_slots(plan.common_slots()),
          d_receiver(plan.cell().cell_parameter, 1)
    {
    }

    framing packets() const { return framing_of(d_slots); }

    heard_answers receive(const cf32* packet, subframe_t subframe)
    {
        const received_bursts bursts = detect_slots(d_receiver, &packet, d_plan, d_slots);
        heard_answers heard{ { subframe, {}, std::nullopt },
                             to_db(beacon_power(bursts)) };
        const tdd_access& access = d_plan.access();
        for (int i = 0; i < size_of(access.fpachs); ++i)
            if (prach_given_in(access.fpachs[i], subframe))
                if (const auto word = d_coder.decode_fpach(
                        *find_burst(bursts, access.fpachs[i].codes), i))
                    heard.answers.fpachs.push_back(*word);
        if (access.fach)
            heard.answers.granted =
                d_coder.decode_grant(*find_burst(bursts, *access.fach));
        return heard;
    }

private:
    /// In a deep fade it is taken to be as weak as can be measured.
    static double beacon_power(const received_bursts& bursts)
    {
        double power = 0;
        for (const received_burst& each : bursts)
            if (same_place(each.codes, beacon_codes) ||
                (same_place(each.codes, second_beacon_codes) && each.codes.midamble == 2))
                power += each.codes.count * each.rscp;
        return std::max(power, bursts.front().iscp / 32);
    }

    cell_plan d_plan;
    std::vector<int> d_slots;
    slot_receiver d_receiver;
    answer_coder d_coder;
};

} // namespace gr::utra_pl::tdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/slot_formats.h"

#include <map>

namespace gr::utra_pl::fdd {

/// The commands that a transmitter has been sent, one for each slot. A slot without one
/// keeps the last.
template <typename T>
class slot_inbox
{
public:
    /// None is expected before `first_slot`.
    slot_inbox(slot_index_t first_slot, T initial)
        : d_known_slot(first_slot - 1), d_current(initial)
    {
    }

    /// Ends the wait for every slot up to this one.
    void skip_to(slot_index_t slot) { d_known_slot = std::max(d_known_slot, slot); }

    /// Returns false, and drops it, if its slot has been sent.
    bool add(slot_index_t slot, const T& command)
    {
        skip_to(slot);
        if (slot <= d_taken_slot)
            return false;
        d_coming[slot] = command;
        if (d_coming.size() > max_waiting) // nothing is taking them
            d_coming.erase(d_coming.begin());
        return true;
    }

    bool knows(slot_index_t slot) const { return slot <= d_known_slot; }

    /// `slot` must not run backwards.
    const T& take(slot_index_t slot)
    {
        d_taken_slot = slot;
        for (auto next = d_coming.begin(); next != d_coming.end() && next->first <= slot;
             next = d_coming.erase(next))
            d_current = next->second;
        return d_current;
    }

private:
    static constexpr size_t max_waiting = 100'000;

    slot_index_t d_known_slot;
    slot_index_t d_taken_slot = INT64_MIN;
    T d_current;
    std::map<slot_index_t, T> d_coming;
};

} // namespace gr::utra_pl::fdd

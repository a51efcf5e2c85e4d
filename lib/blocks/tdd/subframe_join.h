// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tdd/messages.h"
#include "tdd/air/subframe_inbox.h"

#include <functional>

namespace gr::utra_pl::tdd {

/// Pairs the messages of two ports by sub-frame, so that the result does not depend on
/// which came first. A malformed message counts as an empty one, and its exception goes
/// on.
template <typename Leading, typename Other>
class subframe_join
{
public:
    using handler =
        std::function<void(subframe_t, const Leading&, const std::optional<Other>&)>;

    /// The other port's message is that of `lag` sub-frames before. Unset: it has none.
    subframe_join(std::optional<int> lag, handler handle)
        : d_lag(lag), d_handle(std::move(handle))
    {
    }

    template <typename Read>
    void add_leading(const fields& message, Read read)
    {
        d_waiting.emplace_back(read_subframe(message), Leading());
        then_release([&] { d_waiting.back().second = read(); });
    }

    template <typename Read>
    void add_other(const fields& message, Read read)
    {
        const subframe_t subframe = read_subframe(message);
        d_others.add(subframe, std::nullopt);
        then_release([&] { d_others.add(subframe, read()); });
    }

private:
    /// Past this backlog the other messages are evidently not coming.
    static constexpr size_t max_waiting = 1000;

    template <typename Action>
    void then_release(Action action)
    {
        try {
            action();
        } catch (const std::invalid_argument&) {
            release();
            throw;
        }
        release();
    }

    void release()
    {
        while (!d_waiting.empty()) {
            const subframe_t wanted = d_waiting.front().first - d_lag.value_or(0);
            if (d_lag && !d_others.knows(wanted) && d_waiting.size() <= max_waiting)
                return;
            const auto [subframe, leading] = std::move(d_waiting.front());
            d_waiting.pop_front();
            d_handle(subframe, leading, d_others.take(wanted).value_or(std::nullopt));
        }
    }

    std::optional<int> d_lag;
    handler d_handle;
    std::deque<std::pair<subframe_t, Leading>> d_waiting;
    subframe_inbox<std::optional<Other>> d_others;
};

} // namespace gr::utra_pl::tdd

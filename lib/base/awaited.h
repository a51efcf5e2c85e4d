// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::utra_pl {

/// What a transmitter's next chips depend on and it has not been given.
enum class awaited {
    nothing,
    sync,
    commands,
    indicators,
    power,
    tpc,
    feedback,
    weights,
    answers,
    bursts
};

} // namespace gr::utra_pl

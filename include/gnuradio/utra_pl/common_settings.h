// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::utra_pl {

/// Which text a procedure follows where they differ. The air interface is the same.
enum class standard_version {
    release_99, ///< TS 25.214 in its final form
    draft_2000, ///< TS 25.214 as it stood in early 2000
    draft_1999, ///< ETSI UMTS XX.07 V1.3.1
};

/// What a transmitter does when it lacks the command for the next chips.
enum class loop_mode {
    lock_step, ///< waits, so a simulation keeps the standard's timing exactly
    live,      ///< carries on; a command that comes late is dropped and counted
    radio,     ///< as live, but it goes on only when the `clock` from radio_input says it
               ///< must
};

} // namespace gr::utra_pl

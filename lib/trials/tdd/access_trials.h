// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "trials/radio_path.h"

/// TDD random access. Each function counts what went wrong in so many trials.

namespace gr::utra_pl::trials {

/// A signature of the substitute table counts as found within half a chip, at a Pfa of
/// 1e-3 over the default window.
UTRA_PL_API int missed_signatures(const conditions& c, int trials, uint64_t seed);

/// An FPACH beside the beacon, with its own Ec/N0, that is not read as it was sent.
UTRA_PL_API int missed_fpachs(const conditions& c, int trials, uint64_t seed);

} // namespace gr::utra_pl::trials

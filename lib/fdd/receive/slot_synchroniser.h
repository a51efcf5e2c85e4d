// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dsp/chip_sampler.h"

namespace gr::utra_pl::fdd {

/// Step 1 of the cell search (UMTS XX.07 5.1): the power of the primary SCH's matched
/// filter, summed over the slots.
///
/// Returns the likely slot starts, in half chips from chip `first` of the signal, the
/// strongest first. It reads one symbol beyond `slots` slots.
std::vector<int> find_slot_starts(const dsp::chip_sampler& signal, int first, int slots);

} // namespace gr::utra_pl::fdd

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

/// The FDD frame structure (TS 25.211 5 and 7). Everything derives from the chip time.
namespace gr::utra_pl::fdd {

constexpr double chip_rate_hz = 3.84e6;

/// Of every stream between the blocks.
constexpr int samples_per_chip = 2;
constexpr double sample_rate_hz = samples_per_chip * chip_rate_hz;

constexpr int symbol_chips = 256; ///< of the common channels and the uplink control bits
constexpr int slot_chips = 2560;
constexpr int frame_slots = 15;
constexpr int frame_chips = frame_slots * slot_chips;
constexpr int slot_symbols = slot_chips / symbol_chips;
constexpr int frame_symbols = frame_slots * slot_symbols;
constexpr int sfn_period = 4096;

/// A UE's receiver reports its timing at every multiple of this many samples.
constexpr int sync_period_samples = samples_per_chip * slot_chips;

constexpr int64_t frame_at(chip_time_t time) { return floor_div(time, frame_chips); }
constexpr int sfn_at(chip_time_t time) { return floor_mod(frame_at(time), sfn_period); }
constexpr int chip_in_frame(chip_time_t time) { return floor_mod(time, frame_chips); }
constexpr int slot_at(chip_time_t time) { return chip_in_frame(time) / slot_chips; }

constexpr int access_slot_chips = 5120;
constexpr int preamble_chips = 4096; ///< also the length of an acquisition indicator
constexpr int signature_count = 16;
constexpr int subchannel_count = 12;

/// Access slots counted from the start of an SFN 0. An uplink slot has the count of the
/// downlink slot that answers it.
using access_slot_t = int64_t;

constexpr int access_slot_number(access_slot_t slot) { return floor_mod(slot, 15); }
constexpr int subchannel_of(access_slot_t slot)
{
    return floor_mod(slot, subchannel_count);
}
constexpr chip_time_t aich_start(access_slot_t slot) { return slot * access_slot_chips; }
constexpr access_slot_t aich_slot_at(chip_time_t time)
{
    return floor_div(time, access_slot_chips);
}

/// Set 1 is slots 0..7 and set 2 slots 8..14 (TS 25.214 6.1.2).
constexpr bool starts_access_slot_set(access_slot_t slot)
{
    return access_slot_number(slot) == 0 || access_slot_number(slot) == 8;
}

/// The first start of a set at or after `slot`.
constexpr access_slot_t next_access_slot_set(access_slot_t slot)
{
    while (!starts_access_slot_set(slot))
        ++slot;
    return slot;
}

/// The two values of AICH_Transmission_Timing (TS 25.211 7.3).
class access_timing
{
public:
    explicit constexpr access_timing(int aich_timing) : d_reply_slots(3 + aich_timing) {}

    /// From a preamble to its message, and at least to the next preamble.
    constexpr int reply_slots() const { return d_reply_slots; }
    constexpr int preamble_to_message_chips() const
    {
        return d_reply_slots * access_slot_chips;
    }
    constexpr int preamble_to_aich_chips() const
    {
        return preamble_to_message_chips() - 7680;
    }

    constexpr chip_time_t uplink_start(access_slot_t slot) const
    {
        return aich_start(slot) - preamble_to_aich_chips();
    }
    constexpr access_slot_t uplink_slot_at(chip_time_t time) const
    {
        return aich_slot_at(time + preamble_to_aich_chips());
    }

private:
    int d_reply_slots;
};

} // namespace gr::utra_pl::fdd

// SPDX-License-Identifier: GPL-3.0-or-later
#include "fdd/receive/bch_receiver.h"

#include <algorithm>

namespace gr::utra_pl::fdd {

std::optional<bch_receiver::block>
bch_receiver::add_slot(chip_time_t time, const cf32* symbols, float weight)
{
    float* value = &d_values[pccpch_frame_bits + slot_at(time) * pccpch_slot_bits];
    for (int k = 1; k < slot_symbols; ++k) {
        const cf32 symbol = symbols[k] * cf32(weight, weight); // undoes the CPICH's 1 + j
        *value++ = symbol.real();
        *value++ = symbol.imag();
    }
    d_slots = std::min(d_slots + 1, 2 * frame_slots);
    if (slot_at(time) != frame_slots - 1)
        return std::nullopt;

    // Every frame is tried as the end of a block, since nothing else shows which are.
    coding::decoded_block decoded;
    if (d_slots == 2 * frame_slots)
        decoded = d_coder.decode(d_values);
    std::copy_n(&d_values[pccpch_frame_bits], pccpch_frame_bits, d_values.begin());
    if (!decoded.crc_ok)
        return std::nullopt;
    const block found{ frame_at(time) - 1, std::move(decoded.bits) };
    // Any steady tone decodes as zeros, whose CRC holds.
    if (std::count(found.bits.begin(), found.bits.end(), 1) > 0)
        learn_sfn(found);
    else if (!d_sfn_offset || floor_mod(found.frame + *d_sfn_offset, sfn_period) != 0)
        return std::nullopt;
    return floor_mod(found.frame + d_sfn_offset.value_or(0), 2) == 0
               ? std::optional(found)
               : std::nullopt;
}

/// One wrong block in 65536 passes its CRC, so a change needs two that agree.
void bch_receiver::learn_sfn(const block& decoded)
{
    const int offset =
        floor_mod(sfn_of_bch_block(decoded.bits) - decoded.frame, sfn_period);
    if (!d_sfn_offset || d_last_offset == offset)
        d_sfn_offset = offset;
    d_last_offset = offset;
}

} // namespace gr::utra_pl::fdd

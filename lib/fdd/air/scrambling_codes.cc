// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "fdd/air/spreading.h"
#include "fdd/air/timing.h"

namespace gr::utra_pl::fdd {
namespace {

/// s(i + degree) = the sum of s(i + t) over the set bits t of `taps`.
bit_vector shift_register_sequence(uint32_t state, int degree, uint32_t taps, int count)
{
    bit_vector sequence(count);
    for (auto& bit : sequence) {
        bit = state & 1;
        state = state >> 1 | static_cast<uint32_t>(__builtin_parity(state & taps))
                                 << (degree - 1);
    }
    return sequence;
}

complex_code uplink_long_code(int number, int first_chip, int count)
{
    const int length = first_chip + count + 18;
    const bit_vector x = shift_register_sequence(number | 1 << 24, 25, 0b1001, length);
    const bit_vector y = shift_register_sequence((1 << 25) - 1, 25, 0b1111, length);
    complex_code code;
    code.reserve(count);
    for (int i = first_chip; i < first_chip + count; ++i) {
        // These taps give c1 advanced by 16777232 chips, which is c2.
        const int e = i - i % 2;
        const int c2 = x[e + 4] ^ x[e + 7] ^ x[e + 18] ^ y[e + 4] ^ y[e + 6] ^ y[e + 17];
        const int c1 = x[i] ^ y[i];
        code.emplace_back(sign_of_bit(c1), sign_of_bit(c1 ^ c2 ^ (i % 2)));
    }
    return code;
}

} // namespace

complex_code downlink_scrambling_code(int number)
{
    constexpr int max_number = 24575;
    constexpr int q_shift = 131072;
    checker("downlink_scrambling_code").range("number", number, 0, max_number);

    static const bit_vector x =
        shift_register_sequence(1, 18, 0b10000001, max_number + q_shift + frame_chips);
    static const bit_vector y =
        shift_register_sequence((1 << 18) - 1, 18, 0b10010100001, q_shift + frame_chips);
    const auto chip = [&](int i) {
        return static_cast<float>(1 - 2 * (x[i + number] ^ y[i]));
    };
    complex_code code(frame_chips);
    for (int i = 0; i < frame_chips; ++i)
        code[i] = { chip(i), chip(i + q_shift) };
    return code;
}

complex_code uplink_scrambling_code(int number)
{
    checker("uplink_scrambling_code").range("number", number, 0, max_uplink_code);
    return uplink_long_code(number, 0, frame_chips);
}

complex_code prach_message_scrambling_code(int number)
{
    checker("prach_message_scrambling_code").range("number", number, 0, max_prach_code);
    return uplink_long_code(number, preamble_chips, frame_chips);
}

real_code prach_preamble_scrambling_code(int number)
{
    checker("prach_preamble_scrambling_code").range("number", number, 0, max_prach_code);
    real_code code;
    for (const cf32 chip : uplink_long_code(number, 0, preamble_chips))
        code.push_back(static_cast<int8_t>(chip.real()));
    return code;
}

} // namespace gr::utra_pl::fdd

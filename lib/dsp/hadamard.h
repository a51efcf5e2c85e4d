// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::utra_pl::dsp {

/// Entry (row, column) of the Sylvester-Hadamard matrix: +1 or -1.
constexpr int hadamard_sign(unsigned row, unsigned column)
{
    return __builtin_parity(row & column) != 0 ? -1 : 1;
}

/// Multiplies `size` values, a power of two, by that matrix, in place.
template <typename T>
void hadamard_transform(T* values, int size)
{
    for (int half = 1; half < size; half *= 2) {
        for (T* low = values; low < values + size; low += 2 * half) {
            for (int i = 0; i < half; ++i) {
                const T difference = low[i] - low[i + half];
                low[i] += low[i + half];
                low[i + half] = difference;
            }
        }
    }
}

} // namespace gr::utra_pl::dsp

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::utra_pl {

using cf32 = std::complex<float>;
using cf64 = std::complex<double>;

/// Aligned, so that VOLK picks the same kernel, and rounds alike, on every run.
using cf32_vector = volk::vector<cf32>;
using float_vector = volk::vector<float>;

/// One bit an element.
using bit_vector = std::vector<uint8_t>;

/// One value a bit: positive for 0, negative for 1, zero for no knowledge.
using soft_vector = std::vector<float>;

/// The one clock: chips since the start of an SFN 0.
using chip_time_t = int64_t;

/// Over 30 years either way, and far from overflow in any sum.
constexpr double max_chip_time = 4e15;

constexpr double pi = 3.14159265358979323846;

/// Powers below this count as this, which keeps every dB figure finite.
constexpr double least_power = 1e-30;

inline double to_db(double power)
{
    return 10 * std::log10(std::fmax(power, least_power));
}
inline double power_of_db(double db) { return std::pow(10.0, db / 10); }
inline double amplitude_of_db(double db) { return std::pow(10.0, db / 20); }

/// |x|^2. std::norm goes by way of hypot in some libraries.
template <typename T>
constexpr T power_of(std::complex<T> x)
{
    return x.real() * x.real() + x.imag() * x.imag();
}

inline cf32 phasor_of_turns(double turns)
{
    return cf32(std::polar(1.0, 2 * pi * (turns - std::floor(turns))));
}

/// Division and remainder that round down, for times before zero.
constexpr int64_t floor_div(int64_t a, int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }
constexpr int64_t ceil_div(int64_t a, int64_t b) { return -floor_div(-a, b); }
constexpr int floor_mod(int64_t a, int b)
{
    return static_cast<int>(a - floor_div(a, b) * b);
}
constexpr int64_t round_up(int64_t a, int64_t step) { return ceil_div(a, step) * step; }

template <typename Container>
constexpr int size_of(const Container& container)
{
    return static_cast<int>(container.size());
}

inline bool contains(const std::vector<int>& values, int value)
{
    return std::find(values.begin(), values.end(), value) != values.end();
}

inline float* as_floats(cf32* x) { return reinterpret_cast<float*>(x); }
inline const float* as_floats(const cf32* x) { return reinterpret_cast<const float*>(x); }

/// Bit 0 is sent as +1 and bit 1 as -1.
constexpr float sign_of_bit(int bit) { return bit != 0 ? -1.0F : 1.0F; }

} // namespace gr::utra_pl

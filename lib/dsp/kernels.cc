// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/kernels.h"
#include "dsp/simd.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::utra_pl::dsp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using wide = hn::CappedTag<float, 16>;
constexpr int lanes = hn::MaxLanes(wide());

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

/// Fills `Vectors` vectors at a time. The last group overlaps the one before it, which
/// spares a scalar tail.
template <int Vectors, typename D, typename Offset>
HWY_INLINE void sum_in_groups(D d,
                              const float* base,
                              Offset offset,
                              const float* weights,
                              int terms,
                              float* out,
                              int count)
{
    constexpr int width = hn::MaxLanes(D());
    for (int next = 0; next < count; next += Vectors * width) {
        const int first = std::min(next, count - Vectors * width);
        hn::Vec<D> sums[Vectors];
        for (auto& sum : sums)
            sum = hn::Zero(d);
        for (int k = 0; k < terms; ++k) {
            const auto weight = hn::Set(d, weights[k]);
            const float* row = base + offset(k) + first;
            for (int v = 0; v < Vectors; ++v)
                sums[v] = hn::MulAdd(weight, hn::LoadU(d, row + v * width), sums[v]);
        }
        for (int v = 0; v < Vectors; ++v)
            hn::StoreU(sums[v], d, out + first + v * width);
    }
}

void weighted_sum_bank(const float* base,
                       const int* offsets,
                       const float* weights,
                       int terms,
                       float* out,
                       int count)
{
    constexpr int vectors = lanes == 16 ? 2 : 1; // AVX-512 has the registers
    const wide d;
    for (int next = 0; next < count; next += vectors * lanes) {
        const int first = std::min(next, count - vectors * lanes);
        hn::Vec<wide> sums[bank_size * vectors];
        for (auto& sum : sums)
            sum = hn::Zero(d);
        for (int k = 0; k < terms; ++k) {
            for (int v = 0; v < vectors; ++v) {
                const auto row = hn::LoadU(d, base + offsets[k] + first + v * lanes);
                for (int b = 0; b < bank_size; ++b)
                    sums[v * bank_size + b] =
                        hn::MulAdd(hn::Set(d, weights[k * bank_size + b]),
                                   row,
                                   sums[v * bank_size + b]);
            }
        }
        for (int i = 0; i < bank_size * vectors; ++i)
            hn::StoreU(
                sums[i], d, out + i % bank_size * count + first + i / bank_size * lanes);
    }
}

/// The compiler vectorises these two for each target.
void add_quadrature_power(const float* HWY_RESTRICT a,
                          const float* HWY_RESTRICT b,
                          float sign,
                          const float* HWY_RESTRICT scales,
                          float* HWY_RESTRICT powers,
                          int count)
{
    for (int i = 0; i < count; ++i) {
        const float re = a[2 * i] - sign * b[2 * i + 1];
        const float im = a[2 * i + 1] + sign * b[2 * i];
        powers[i] += scales[i] * (re * re + im * im);
    }
}

void copy_finite(const float* in, float* out, int count)
{
    // The power of a correlation over thousands of such samples still fits a float.
    constexpr float largest = 1e12F;
    for (int i = 0; i < count; ++i)
        out[i] = std::abs(in[i]) <= largest ? in[i] : 0.0F;
}

template <typename Offset>
HWY_INLINE void sum_rows(const float* base,
                         Offset offset,
                         const float* weights,
                         int terms,
                         float* out,
                         int count)
{
    // Eight independent sums hide the latency of two FMA units.
    if (count >= 8 * lanes)
        sum_in_groups<8>(wide(), base, offset, weights, terms, out, count);
    else if (count >= lanes)
        sum_in_groups<1>(wide(), base, offset, weights, terms, out, count);
    else
        sum_in_groups<1>(
            hn::CappedTag<float, 1>(), base, offset, weights, terms, out, count);
}

void weighted_sum(const float* base,
                  const int* offsets,
                  const float* weights,
                  int terms,
                  float* out,
                  int count)
{
    sum_rows(
        base, [offsets](int k) { return offsets[k]; }, weights, terms, out, count);
}

void correlate_taps(
    const float* in, const float* taps, int tap_count, float* out, int count)
{
    sum_rows(
        in, [](int k) { return 2 * k; }, taps, tap_count, out, count);
}

HWY_INLINE float total(hn::Vec<wide> v) { return hn::GetLane(hn::SumOfLanes(wide(), v)); }

HWY_INLINE cf32 dot(const float* x, const float* code, int floats)
{
#if HWY_TARGET != HWY_SCALAR // one lane cannot hold I and Q side by side
    if (floats % (2 * lanes) == 0) {
        const wide d;
        auto a = hn::Zero(d);
        auto b = hn::Zero(d);
        for (int i = 0; i < floats; i += 2 * lanes) {
            a = hn::MulAdd(hn::LoadU(d, x + i), hn::LoadU(d, code + i), a);
            b = hn::MulAdd(
                hn::LoadU(d, x + i + lanes), hn::LoadU(d, code + i + lanes), b);
        }
        return { total(hn::OddEven(hn::Zero(d), a + b)),
                 total(hn::OddEven(a + b, hn::Zero(d))) };
    }
#endif
    cf32 sum = 0;
    for (int i = 0; i < floats; i += 2)
        sum += cf32(x[i] * code[i], x[i + 1] * code[i + 1]);
    return sum;
}

void despread(
    const cf32* chips, const float* code, int length, cf32* symbols, int symbol_count)
{
    for (int s = 0; s < symbol_count; ++s)
        symbols[s] = dot(as_floats(chips + s * length), code, 2 * length);
}

void add_scaled(const cf32* x, cf32 gain, cf32* sum, int count)
{
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    const wide d;
    const auto re = hn::Set(d, gain.real());
    const auto im = hn::OddEven(hn::Set(d, gain.imag()), hn::Set(d, -gain.imag()));
    for (; i + lanes / 2 <= count; i += lanes / 2) {
        const auto v = hn::LoadU(d, as_floats(x + i));
        const auto partial = hn::MulAdd(re, v, hn::LoadU(d, as_floats(sum + i)));
        hn::StoreU(hn::MulAdd(im, hn::Reverse2(d, v), partial), d, as_floats(sum + i));
    }
#endif
    for (; i < count; ++i)
        sum[i] += gain * x[i];
}

void split_even_odd(const cf32* in, cf32* even, cf32* odd, int count)
{
    // A complex float moves as one 64-bit lane.
    const hn::CappedTag<uint64_t, 8> d;
    constexpr int step = hn::MaxLanes(d);
    int i = 0;
    for (; step > 1 && i + step <= count; i += step) {
        hn::Vec<decltype(d)> a;
        hn::Vec<decltype(d)> b;
        hn::LoadInterleaved2(d, reinterpret_cast<const uint64_t*>(in + 2 * i), a, b);
        hn::StoreU(a, d, reinterpret_cast<uint64_t*>(even + i));
        hn::StoreU(b, d, reinterpret_cast<uint64_t*>(odd + i));
    }
    for (; i < count; ++i) {
        even[i] = in[2 * i];
        odd[i] = in[2 * i + 1];
    }
}

void block_moments(const cf32* in, int block_count, cf32* sums, float* energies)
{
    const wide d;
    for (int block = 0; block < block_count; ++block) {
        const float* x = as_floats(in + block * moment_block_samples);
        auto sum_i = hn::Zero(d);
        auto sum_q = hn::Zero(d);
        auto energy = hn::Zero(d);
        for (int n = 0; n < moment_block_samples; n += lanes) {
            hn::Vec<wide> i;
            hn::Vec<wide> q;
            hn::LoadInterleaved2(d, x + 2 * n, i, q);
            sum_i += i;
            sum_q += q;
            energy += hn::MulAdd(i, i, q * q);
        }
        sums[block] = { total(sum_i), total(sum_q) };
        energies[block] = total(energy);
    }
}

} // namespace gr::utra_pl::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::utra_pl::dsp {

HWY_EXPORT(target_name);
HWY_EXPORT(weighted_sum);
HWY_EXPORT(weighted_sum_bank);
HWY_EXPORT(add_quadrature_power);
HWY_EXPORT(copy_finite);
HWY_EXPORT(correlate_taps);
HWY_EXPORT(despread);
HWY_EXPORT(add_scaled);
HWY_EXPORT(split_even_odd);
HWY_EXPORT(block_moments);

const char* simd_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

void weighted_sum(const float* base,
                  const int* offsets,
                  const float* weights,
                  int terms,
                  float* out,
                  int count)
{
    HWY_DYNAMIC_DISPATCH(weighted_sum)(base, offsets, weights, terms, out, count);
}

void weighted_sum_bank(const float* base,
                       const int* offsets,
                       const float* weights,
                       int terms,
                       float* out,
                       int count)
{
    HWY_DYNAMIC_DISPATCH(weighted_sum_bank)(base, offsets, weights, terms, out, count);
}

void add_quadrature_power(const float* a,
                          const float* b,
                          float sign,
                          const float* scales,
                          float* powers,
                          int count)
{
    HWY_DYNAMIC_DISPATCH(add_quadrature_power)(a, b, sign, scales, powers, count);
}

void copy_finite(const cf32* in, cf32* out, int count)
{
    HWY_DYNAMIC_DISPATCH(copy_finite)(as_floats(in), as_floats(out), 2 * count);
}

void correlate_taps(
    const cf32* in, const float* taps, int tap_count, cf32* out, int count)
{
    HWY_DYNAMIC_DISPATCH(correlate_taps)
    (as_floats(in), taps, tap_count, as_floats(out), 2 * count);
}

void despread(
    const cf32* chips, const float* code, int length, cf32* symbols, int symbol_count)
{
    HWY_DYNAMIC_DISPATCH(despread)(chips, code, length, symbols, symbol_count);
}

void add_scaled(const cf32* x, cf32 gain, cf32* sum, int count)
{
    HWY_DYNAMIC_DISPATCH(add_scaled)(x, gain, sum, count);
}

void split_even_odd(const cf32* in, cf32* even, cf32* odd, int count)
{
    HWY_DYNAMIC_DISPATCH(split_even_odd)(in, even, odd, count);
}

void block_moments(const cf32* in, int block_count, cf32* sums, float* energies)
{
    HWY_DYNAMIC_DISPATCH(block_moments)(in, block_count, sums, energies);
}

} // namespace gr::utra_pl::dsp
#endif

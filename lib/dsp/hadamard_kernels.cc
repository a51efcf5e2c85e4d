// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/hadamard_kernels.h"
#include "dsp/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/hadamard_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::utra_pl::dsp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using wide = hn::CappedTag<float, 16>;
using vec = hn::Vec<wide>;
constexpr int lanes = hn::MaxLanes(wide());

/// Sums `Vectors` vectors of columns, all in registers.
template <int Vectors>
HWY_INLINE void
sum_columns(const float* plane, const sign_classes& classes, float* sums, int step)
{
    const wide d;
    vec totals[sign_classes::columns][Vectors];
    for (auto& column : totals)
        for (auto& total : column)
            total = hn::Zero(d);

    const int* offset = classes.offsets.data();
    for (int pattern = 0; pattern < sign_classes::patterns; ++pattern) {
        vec alike[Vectors];
        for (auto& sum : alike)
            sum = hn::Zero(d);
        for (const int* end = classes.offsets.data() + classes.ends[pattern];
             offset < end;
             ++offset)
            for (int v = 0; v < Vectors; ++v)
                alike[v] += hn::LoadU(d, plane + *offset + v * lanes);
        for (int c = 0; c < sign_classes::columns; ++c) {
            const auto sign =
                hn::Set(d, static_cast<float>(1 - 2 * ((pattern >> c) & 1)));
            for (int v = 0; v < Vectors; ++v)
                totals[c][v] = hn::MulAdd(sign, alike[v], totals[c][v]);
        }
    }
    for (int c = 0; c < sign_classes::columns; ++c)
        for (int v = 0; v < Vectors; ++v)
            hn::StoreU(totals[c][v], d, sums + c * step + v * lanes);
}

void signed_row_sums(const float* plane,
                     const sign_classes& classes,
                     float* sums,
                     int count)
{
    int x = 0;
    for (; x + 6 * lanes <= count; x += 6 * lanes)
        sum_columns<6>(plane + x, classes, sums + x, count);
    for (; x < count; x += 3 * lanes)
        sum_columns<3>(plane + x, classes, sums + x, count);
}

HWY_INLINE void load_transformed(const float* first, int step, vec* values)
{
    for (int p = 0; p < hadamard_size; ++p)
        values[p] = hn::LoadU(wide(), first + p * step);
#pragma GCC unroll 4
    for (int half = 1; half < hadamard_size; half *= 2) {
#pragma GCC unroll 16
        for (int p = 0; p < hadamard_size; ++p) {
            if ((p & half) != 0)
                continue;
            const vec difference = values[p] - values[p + half];
            values[p] += values[p + half];
            values[p + half] = difference;
        }
    }
}

void add_hadamard_power(const float* re,
                        const float* im,
                        int step,
                        const float* scale,
                        float* power,
                        int power_step,
                        int count)
{
    const wide d;
    for (int delay = 0; delay < count; delay += lanes) {
        vec i[hadamard_size];
        vec q[hadamard_size];
        load_transformed(re + delay, step, i);
        load_transformed(im + delay, step, q);
        const vec weight = hn::LoadU(d, scale + delay);
        for (int s = 0; s < hadamard_size; ++s) {
            float* out = power + s * power_step + delay;
            const vec found = hn::MulAdd(i[s], i[s], q[s] * q[s]);
            hn::StoreU(hn::MulAdd(weight, found, hn::LoadU(d, out)), d, out);
        }
    }
}

void derotate_to_planes(const cf32* in, float* re, float* im, int count)
{
    // cos(n pi / 2) from n = -1 on, which from the start is also sin(n pi / 2).
    static constexpr float wave[] = { 0, 1, 0,  -1, 0, 1, 0,  -1, 0,
                                      1, 0, -1, 0,  1, 0, -1, 0 };
    const wide d;
    for (int n = 0; n < count; n += lanes) {
        const vec sine = hn::LoadU(d, wave + n % 4);
        const vec cosine = hn::LoadU(d, wave + n % 4 + 1);
        vec i;
        vec q;
        hn::LoadInterleaved2(d, as_floats(in + n), i, q);
        hn::StoreU(hn::MulAdd(i, cosine, q * sine), d, re + n);
        hn::StoreU(hn::NegMulAdd(i, sine, q * cosine), d, im + n);
    }
}

} // namespace gr::utra_pl::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::utra_pl::dsp {

HWY_EXPORT(signed_row_sums);
HWY_EXPORT(add_hadamard_power);
HWY_EXPORT(derotate_to_planes);

void signed_row_sums(const float* plane,
                     const sign_classes& classes,
                     float* sums,
                     int count)
{
    HWY_DYNAMIC_DISPATCH(signed_row_sums)(plane, classes, sums, count);
}

void add_hadamard_power(const float* re,
                        const float* im,
                        int step,
                        const float* scale,
                        float* power,
                        int power_step,
                        int count)
{
    HWY_DYNAMIC_DISPATCH(add_hadamard_power)
    (re, im, step, scale, power, power_step, count);
}

void derotate_to_planes(const cf32* in, float* re, float* im, int count)
{
    HWY_DYNAMIC_DISPATCH(derotate_to_planes)(in, re, im, count);
}

} // namespace gr::utra_pl::dsp
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/quadrature_correlator.h"
#include "dsp/kernels.h"

namespace gr::utra_pl::dsp {

quadrature_correlator::quadrature_correlator(const std::vector<cf32>& code)
{
    for (int i = 0; i < size_of(code); ++i) {
        axis& own = code[i].imag() == 0 ? d_real : d_imaginary;
        own.offsets.push_back(2 * i);
        own.signs.push_back(code[i].real() + code[i].imag());
    }
}

void quadrature_correlator::correlate(const cf32* chips, int delays)
{
    for (axis* each : { &d_real, &d_imaginary }) {
        each->sums.resize(delays);
        weighted_sum(as_floats(chips),
                     each->offsets.data(),
                     each->signs.data(),
                     size_of(each->signs),
                     as_floats(each->sums.data()),
                     2 * delays);
    }
}

void quadrature_correlator::add(float sign, const float* scales, float* powers) const
{
    const float* a = as_floats(d_real.sums.data());
    const float* b = as_floats(d_imaginary.sums.data());
    for (size_t d = 0; d < d_real.sums.size(); ++d) {
        const float re = a[2 * d] - sign * b[2 * d + 1];
        const float im = a[2 * d + 1] + sign * b[2 * d];
        powers[d] += scales[d] * (re * re + im * im);
    }
}

} // namespace gr::utra_pl::dsp

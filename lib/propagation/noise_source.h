// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "propagation/kernels.h"

namespace gr::utra_pl::propagation {

/// White, circular Gaussian noise.
class noise_source
{
public:
    explicit noise_source(random_source seeds)
    {
        for (uint32_t& word : d_state)
            word = static_cast<uint32_t>(seeds());
    }

    /// Adds a power of amplitude^2. `count` is a multiple of kernel_lanes.
    void add(float amplitude, cf32* samples, int count)
    {
        add_noise(d_state, amplitude, samples, count);
    }

private:
    noise_state d_state{};
};

} // namespace gr::utra_pl::propagation

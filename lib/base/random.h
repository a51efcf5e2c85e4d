// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/types.h"

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>

namespace gr::utra_pl {

/// Seeded draws that are the same with every standard library. The generator is
/// SplitMix64, so neighbouring seeds and streams give unrelated sequences.
class random_source
{
public:
    using result_type = uint64_t;

    explicit random_source(uint64_t seed, uint64_t stream = 0)
        : d_state(mix(mix(seed + golden) + stream))
    {
    }

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return UINT64_MAX; }
    result_type operator()() { return mix(d_state += golden); }

    /// In [0, 1).
    double uniform() { return boost::random::uniform_01<double>()(*this); }

    /// 0..count-1, all equally likely.
    int below(int count)
    {
        return boost::random::uniform_int_distribution<int>(0, count - 1)(*this);
    }

    template <typename T>
    const T& pick(const std::vector<T>& choices)
    {
        return choices[below(size_of(choices))];
    }

    /// Circular, of power 1.
    cf32 gaussian()
    {
        boost::random::normal_distribution<float> normal(0,
                                                         static_cast<float>(M_SQRT1_2));
        return { normal(*this), normal(*this) };
    }

    /// +-1 +-j
    cf32 qpsk()
    {
        const auto drawn = static_cast<int>((*this)() & 3);
        return { sign_of_bit(drawn & 1), sign_of_bit(drawn & 2) };
    }

    bit_vector bits(int count)
    {
        bit_vector drawn(count);
        for (auto& bit : drawn)
            bit = (*this)() >> 63;
        return drawn;
    }

private:
    static constexpr uint64_t golden = 0x9E3779B97F4A7C15;

    static constexpr uint64_t mix(uint64_t z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    uint64_t d_state;
};

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd/receive/bch_receiver.h"

namespace gr::utra_pl::tdd {
namespace {

/// Symbols that have nothing in common show a likeness of 0, give or take 0.08.
constexpr double likeness_of_a_copy = 0.3;

double likeness(const symbol_vector& a, const symbol_vector& b)
{
    double product = 0;
    std::array<double, 2> energies{ least_power, least_power };
    for (int k = 0; k < size_of(a); ++k) {
        product += (a[k] * std::conj(b[k])).real();
        energies[0] += power_of(a[k]);
        energies[1] += power_of(b[k]);
    }
    return product / std::sqrt(energies[0] * energies[1]);
}

} // namespace

/// Power on m(2) could be a late echo of m(1). SCTD shows in the symbols being the same.
soft_vector bch_receiver::demodulate_beacon(slot_receiver& receiver)
{
    const received_bursts both =
        receiver.detect({ beacon_codes, second_beacon_codes }, beacon_shifts);
    const double now = likeness(both[0].symbols, both[1].symbols);
    d_likeness.add(now);
    d_sctd =
        d_sctd || (d_likeness.count() >= 3 && d_likeness.value() > likeness_of_a_copy);
    if (!d_sctd && now < likeness_of_a_copy)
        return demodulate(tdd_modulation::qpsk,
                          receiver.detect({ beacon_codes }, beacon_shifts)[0]);

    soft_vector values = demodulate(tdd_modulation::qpsk, both[0]);
    const soft_vector second = demodulate(tdd_modulation::qpsk, both[1]);
    std::transform(
        values.begin(), values.end(), second.begin(), values.begin(), std::plus<>());
    return values;
}

std::optional<bit_vector> bch_receiver::take(slot_receiver& receiver, int place)
{
    d_bursts[place] = demodulate_beacon(receiver);
    if (place != bch_subframes - 1)
        return std::nullopt;
    const coding::decoded_block block = d_coder.decode(d_bursts);
    return block.crc_ok ? std::optional(block.bits) : std::nullopt;
}

} // namespace gr::utra_pl::tdd

// SPDX-License-Identifier: GPL-3.0-or-later
// One block of the 12.2 kbit/s channel: 260 bits at rate 1/3, with K = 9.
#include "base/random.h"
#include "benchmarks.h"
#include "coding/convolutional_code.h"
#ifdef UTRA_PL_HAS_ITPP
#include <itpp/comm/convcode.h>
#endif

namespace gr::utra_pl::bench {
namespace {

constexpr int block_bits = 260;

bit_vector sent_block() { return random_source(1).bits(block_bits); }

soft_vector noisy_block()
{
    random_source random(2);
    soft_vector soft;
    for (const uint8_t bit : coding::convolutional_code(3).encode(sent_block()))
        soft.push_back(sign_of_bit(bit) + random.gaussian().real());
    return soft;
}

void time_decoder(benchmark::State& state)
{
    const coding::convolutional_code code(3);
    const soft_vector soft = noisy_block();
    bit_vector decoded;
    for ([[maybe_unused]] auto _ : state)
        decoded = code.decode(soft.data(), block_bits);
    if (decoded != sent_block())
        state.SkipWithError("the block is wrong");
}

#ifdef UTRA_PL_HAS_ITPP
void time_itpp(benchmark::State& state)
{
    itpp::Convolutional_Code code;
    code.set_generator_polynomials(itpp::ivec("0557 0663 0711"), 9);
    const soft_vector own = noisy_block();
    const std::vector<double> values(own.begin(), own.end());
    const itpp::vec soft(values.data(), size_of(values));
    itpp::bvec decoded;
    for ([[maybe_unused]] auto _ : state)
        code.decode_tail(soft, decoded);
    const bit_vector sent = sent_block();
    for (int i = 0; i < block_bits; ++i)
        if (decoded[i].value() != static_cast<char>(sent[i]))
            return state.SkipWithError("the baseline's block is wrong");
}
#endif

} // namespace

void add_viterbi_benchmarks()
{
    benchmark::RegisterBenchmark("viterbi", time_decoder);
#ifdef UTRA_PL_HAS_ITPP
    benchmark::RegisterBenchmark("baseline_viterbi", time_itpp);
#endif
}

} // namespace gr::utra_pl::bench

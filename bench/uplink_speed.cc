// SPDX-License-Identifier: GPL-3.0-or-later
// One uplink slot: 4 fingers, the SIR and the TPC command, with the path search's share.
#include "dsp/filter_bank.h"
#include "dsp/vector_math.h"
#include "fdd/air/uplink_pilots.h"
#include "fdd/receive/dpcch_receiver.h"
#include "fdd/trials.h"
#include "ratio_reporter.h"

namespace gr::utra_pl::bench {
namespace {

using namespace fdd;

constexpr int code = 12345;
constexpr int window_chips = 256;
constexpr int lead_chips = dpcch_receiver::margin_chips;
constexpr std::array<double, 4> delays_chips{ 20.3, 24.1, 61.7, 130.5 };

constexpr int slots = 20 * frame_slots;

/// A DPCCH on four equal paths, at a SIR of 12 dB in all.
cf32_vector make_signal()
{
    const complex_code scrambling = uplink_scrambling_code(code);
    complex_code chips(slots * slot_chips);
    for (int i = 0; i < size_of(chips); ++i) {
        const int bit = i % slot_chips / symbol_chips;
        chips[i] = scrambling[chip_in_frame(i)] * cf32(0, M_SQRT1_2) *
                   sign_of_bit(bit < 6 ? uplink_pilot_bit(6, slot_at(i), bit) : 1);
    }
    cf32_vector sum;
    for (const double delay : delays_chips) {
        channel_settings channel = test::uplink_channel({ "static", 1, -18 }, delay, 1);
        if (!sum.empty())
            channel.noise_dbm.reset();
        const cf32_vector path = test::receive_chips(
            chips, channel, lead_chips, size_of(chips) + 2 * window_chips)[0];
        sum.resize(path.size());
        std::transform(path.begin(), path.end(), sum.begin(), sum.begin(), std::plus<>());
    }
    return sum;
}

void time_receiver(benchmark::State& state, bool with_search)
{
    const cf32_vector signal = make_signal();
    const dpcch_format format = dpcch_format_of(0);
    dpcch_receiver receiver(code, 1, 0, window_chips, with_search);
    slot_index_t slot = 0;
    const auto step = [&](bool search) {
        const cf32* samples = &signal[samples_per_chip * slot_chips * (slot % slots)];
        if (search)
            receiver.search(&samples, slot, format);
        benchmark::DoNotOptimize(
            receiver.measure(&samples, slot++, format, format.pilot_bits));
        return receiver.complete(&samples);
    };
    while (slot < 100)
        step(true);
    double fingers = 0;
    for ([[maybe_unused]] auto _ : state) {
        benchmark::DoNotOptimize(step(false));
        fingers += size_of(receiver.branches());
    }
    if (receiver.branches().size() < delays_chips.size() || step(false).llr < 10)
        state.SkipWithError("the receiver's answer is wrong");
    state.counters["fingers"] = { fingers, benchmark::Counter::kAvgIterations };
}

/// The fingers' symbols alone, by VOLK multiplies and dot products: at the nearest half
/// chip, or with the receiver's own interpolation taps.
void time_volk(benchmark::State& state, bool interpolate)
{
    const cf32_vector signal = make_signal();
    const cf32_vector scrambling = unwrapped(uplink_scrambling_code(code), 0);
    const dsp::filter_bank& bank = dsp::interpolator();
    const cf32_vector ones(symbol_chips, 1);
    cf32_vector chips(slot_chips);
    for ([[maybe_unused]] auto _ : state) {
        for (const double delay : delays_chips) {
            const double position = samples_per_chip * (lead_chips + delay);
            const cf32* first = &signal[static_cast<int>(position)];
            const cf32_vector taps(bank.taps(std::fmod(position, 1)),
                                   bank.taps(std::fmod(position, 1)) +
                                       (interpolate ? bank.size() : 0));
            for (int i = 0; i < slot_chips; ++i)
                chips[i] = interpolate ? dsp::inner_product(first + 2 * i - bank.lead(),
                                                            taps.data(),
                                                            bank.size())
                                       : first[2 * i];
            dsp::multiply_conjugate(
                chips.data(), scrambling.data(), chips.data(), slot_chips);
            for (int k = 0; k < slot_symbols; ++k)
                benchmark::DoNotOptimize(dsp::inner_product(
                    &chips[k * symbol_chips], ones.data(), symbol_chips));
        }
    }
}

} // namespace
} // namespace gr::utra_pl::bench

int main(int argc, char** argv)
{
    using namespace gr::utra_pl::bench;
    benchmark::Initialize(&argc, argv);
    benchmark::SetDefaultTimeUnit(benchmark::kMicrosecond);
    benchmark::RegisterBenchmark("receiver", time_receiver, true);
    benchmark::RegisterBenchmark("receiver_without_search", time_receiver, false);
    benchmark::RegisterBenchmark("volk_interpolated", time_volk, true);
    benchmark::RegisterBenchmark("volk_at_half_chips", time_volk, false);

    ratio_reporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    constexpr double slot_us = 1e4 / 15;
    std::printf("receiver is %.1f times as fast as real time\n",
                slot_us / reporter.time_of("receiver"));
    reporter.print_ratio("receiver_without_search", "volk_interpolated");
    reporter.print_ratio("receiver_without_search", "volk_at_half_chips");
}

// SPDX-License-Identifier: GPL-3.0-or-later
// One access slot's search: 16 signatures, 256 chips at half-chip steps, one antenna.
#include "dsp/kernels.h"
#include "dsp/vector_math.h"
#include "fdd/trials.h"
#include "ratio_reporter.h"

#include <gnuradio/fft/fft.h>

namespace gr::utra_pl::bench {
namespace {

constexpr int code = 5856;
constexpr int window_chips = 256;
constexpr int signature = 11;
constexpr int delay_chips = 100;

cf32_vector make_packet(double ec_n0_db)
{
    const framing cut = prach_framing(window_chips);
    return test::receive_chips(
        fdd::prach_preamble(code, signature),
        test::uplink_channel({ "static", 1, ec_n0_db }, delay_chips, 1),
        cut.lead_chips,
        cut.packet_chips)[0];
}

/// The same search by fast convolution. Each half-chip phase is one transform, and each
/// signature a product, an inverse transform and a peak search.
class fft_search
{
public:
    explicit fft_search(int size)
        : d_size(size), d_forward(size), d_inverse(size), d_powers(window_chips)
    {
        for (int s = 0; s < fdd::signature_count; ++s) {
            const fdd::complex_code chips = fdd::prach_preamble(code, s);
            std::fill(std::copy(chips.begin(), chips.end(), d_forward.get_inbuf()),
                      d_forward.get_inbuf() + size,
                      cf32());
            d_forward.execute();
            d_spectra.emplace_back(d_forward.get_outbuf(), d_forward.get_outbuf() + size);
        }
    }

    /// The signature and the half chip of the highest peak.
    std::pair<int, int> search(const cf32* window)
    {
        std::pair<int, int> best;
        float best_power = 0;
        for (int half = 0; half < 2; ++half) {
            for (int i = 0; i < fdd::preamble_chips + window_chips; ++i)
                d_forward.get_inbuf()[i] = window[2 * i + half];
            d_forward.execute();
            for (int s = 0; s < fdd::signature_count; ++s) {
                dsp::multiply_conjugate(d_forward.get_outbuf(),
                                        d_spectra[s].data(),
                                        d_inverse.get_inbuf(),
                                        d_size);
                d_inverse.execute();
                volk_32fc_magnitude_squared_32f(
                    d_powers.data(), d_inverse.get_outbuf(), window_chips);
                const int delay = dsp::index_of_max(d_powers.data(), window_chips);
                if (d_powers[delay] > best_power) {
                    best_power = d_powers[delay];
                    best = { s, 2 * delay + half };
                }
            }
        }
        return best;
    }

private:
    int d_size;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    std::vector<cf32_vector> d_spectra;
    float_vector d_powers;
};

void time_fft_search(benchmark::State& state, int size)
{
    const cf32_vector packet = make_packet(-15);
    const cf32* window = &packet[2 * fdd::preamble_detector::lead_chips];
    fft_search baseline(size);
    if (baseline.search(window) != std::pair(signature, 2 * delay_chips))
        state.SkipWithError("the baseline missed the preamble");
    for ([[maybe_unused]] auto _ : state)
        benchmark::DoNotOptimize(baseline.search(window));
}

void time_detector(benchmark::State& state, double ec_n0_db, size_t preambles)
{
    const cf32_vector packet = make_packet(ec_n0_db);
    const cf32* samples = packet.data();
    fdd::preamble_detector detector({ code, 1, window_chips });
    if (detector.detect(&samples, 0).size() != preambles)
        state.SkipWithError("the detector's answer is wrong");
    for ([[maybe_unused]] auto _ : state)
        benchmark::DoNotOptimize(detector.detect(&samples, 0).size());
}

} // namespace
} // namespace gr::utra_pl::bench

int main(int argc, char** argv)
{
    using namespace gr::utra_pl;
    using namespace gr::utra_pl::bench;
    benchmark::Initialize(&argc, argv);
    benchmark::SetDefaultTimeUnit(benchmark::kMicrosecond);

    // The baseline gets the best of several transform sizes.
    std::vector<std::string> baselines;
    for (const int size : { 4352, 4608, 5120 }) {
        baselines.push_back("fftw_and_volk_" + std::to_string(size));
        benchmark::RegisterBenchmark(baselines.back().c_str(), time_fft_search, size);
    }
    benchmark::RegisterBenchmark("detector_on_noise", time_detector, -100, 0);
    benchmark::RegisterBenchmark("detector_on_a_preamble", time_detector, -15, 1);

    ratio_reporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    const std::string best = *std::min_element(
        baselines.begin(), baselines.end(), [&](const auto& a, const auto& b) {
            return reporter.time_of(a) < reporter.time_of(b);
        });
    std::printf("SIMD target: %s\n", dsp::simd_target());
    reporter.print_ratio("detector_on_noise", best);
    reporter.print_ratio("detector_on_a_preamble", best);
}

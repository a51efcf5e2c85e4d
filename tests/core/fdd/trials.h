// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/receive/preamble_detector.h"
#include "fdd/receive/rach_demodulator.h"
#include "fdd/uplink_path.h"

#include <functional>

/// Monte Carlo trials of the uplink receivers. The tests and the sensitivity benchmark
/// share them. The noise has a power of 1.
namespace gr::utra_pl::test {

struct conditions {
    std::string profile = "static";
    int antennas = 1;
    double ec_n0_db = 0;
    double cfo_hz = 0;
};

inline channel_settings
uplink_channel(const conditions& c, double delay_chips, uint64_t seed)
{
    channel_settings s;
    s.profile = c.profile;
    s.rx_antennas = c.antennas;
    s.path_loss_db = -c.ec_n0_db;
    s.noise_dbm = 0;
    s.cfo_hz = c.cfo_hz;
    s.carrier_hz = 1.95e9;
    s.delay_chips = delay_chips;
    s.seed = seed;
    return s;
}

/// The share of preambles found with their signature, within half a chip of a path.
inline double detection_rate(const conditions& c, int trials)
{
    const fdd::complex_code chips = fdd::prach_preamble(1234, 6);
    fdd::preamble_detector detector({ 1234, c.antennas });
    const double spread_chips = c.profile == "static" ? 0 : 3;
    random_source random(1);
    int found = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const double delay = 250 * random.uniform();
        const auto antennas = receive_chips(chips,
                                            uplink_channel(c, delay, trial),
                                            detector.packets().lead_chips,
                                            detector.packets().packet_chips);
        const auto& preambles = detector.detect(pointers_to(antennas).data(), 0);
        found += std::any_of(preambles.begin(),
                             preambles.end(),
                             [&](const fdd::preamble& p) {
                                 return p.signature == 6 && p.delay_chips > delay - 0.5 &&
                                        p.delay_chips < delay + spread_chips + 0.5;
                             })
                     ? 1
                     : 0;
    }
    return 1.0 * found / trials;
}

constexpr int prach_code = 5856;

inline cf32_vector noise_packet(const fdd::preamble_detector& detector, uint64_t seed)
{
    return receive_chips(
        {}, uplink_channel({}, 0, seed), 0, detector.packets().packet_chips)[0];
}

inline void add_preamble(cf32_vector& packet,
                         int signature,
                         double delay_chips,
                         const conditions& c,
                         uint64_t seed = 1,
                         int code = prach_code)
{
    channel_settings channel = uplink_channel(c, delay_chips, seed);
    channel.noise_dbm.reset();
    const cf32_vector own = receive_chips(fdd::prach_preamble(code, signature),
                                          channel,
                                          fdd::preamble_detector::lead_chips,
                                          size_of(packet) / 2)[0];
    std::transform(own.begin(), own.end(), packet.begin(), packet.begin(), std::plus<>());
}

inline std::vector<fdd::preamble> detect(fdd::preamble_detector& detector,
                                         const cf32_vector& packet)
{
    const cf32* samples = packet.data();
    return detector.detect(&samples, 0);
}

using disturbance = std::function<void(cf32_vector&, random_source&)>;

/// What can be added to noise without raising false alarms. The first adds nothing.
inline std::vector<std::pair<std::string, disturbance>> disturbances()
{
    const auto offset = [](cf32_vector& packet, random_source&) {
        for (cf32& sample : packet)
            sample += cf32(3, 1);
    };
    const auto jump = [](cf32_vector& packet, random_source& random) {
        const auto gain =
            static_cast<float>(amplitude_of_db(160 * random.uniform() - 80));
        for (int n = random.below(size_of(packet)); n < size_of(packet); ++n)
            packet[n] *= gain;
    };
    const auto beside = [](const conditions& c, int code) {
        return [=](cf32_vector& packet, random_source& random) {
            const double delay_chips = 250 * random.uniform();
            add_preamble(packet, 0, delay_chips, c, random(), code);
        };
    };
    return { { "noise alone", [](cf32_vector&, random_source&) {} },
             { "DC 10 dB over the noise", offset },
             { "a jump of up to 80 dB", jump },
             { "a preamble at 0 dB", beside({ "static", 1, 0 }, prach_code) },
             { "one at 20 dB, case 3, 300 Hz off",
               beside({ "case3", 1, 20, 300 }, prach_code) },
             { "another cell's at 10 dB", beside({ "static", 1, 10 }, 77) } };
}

/// False alarms over those asked for, on all signatures but 0.
inline double false_alarm_ratio(const disturbance& disturb, double pfa, int trials)
{
    fdd::preamble_detector detector({ prach_code, 1, 256, pfa });
    random_source random(7);
    int alarms = 0;
    for (int trial = 0; trial < trials; ++trial) {
        cf32_vector packet = noise_packet(detector, trial);
        disturb(packet, random);
        for (const fdd::preamble& p : detect(detector, packet))
            alarms += p.signature != 0 ? 1 : 0;
    }
    return alarms / (15 * trials * pfa);
}

/// The share of 168-bit, 20 ms messages lost. The receiver is given a delay with the
/// error that a preamble at its threshold has.
inline double message_error_rate(conditions c, double eb_n0_db, int trials)
{
    c.ec_n0_db = eb_n0_db - to_db(76800.0 / 168);
    rach_receiver_settings settings;
    settings.antennas = c.antennas;
    fdd::rach_demodulator demodulator(settings);
    random_source random(2);
    int lost = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const bit_vector block = random.bits(168);
        const double delay = random.uniform();
        const auto antennas =
            receive_chips(fdd::rach_message_chips(settings, trial % 16, 0, block),
                          uplink_channel(c, delay, trial),
                          fdd::rach_demodulator::margin_chips,
                          demodulator.input_chips());
        const auto result = demodulator.receive(pointers_to(antennas).data(),
                                                trial % 16,
                                                delay + 0.14 * random.gaussian().real());
        lost += result.block.crc_ok && result.block.bits == block ? 0 : 1;
    }
    return 1.0 * lost / trials;
}

} // namespace gr::utra_pl::test

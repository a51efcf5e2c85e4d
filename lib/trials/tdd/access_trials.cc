// SPDX-License-Identifier: GPL-3.0-or-later
#include "trials/tdd/access_trials.h"
#include "base/random.h"
#include "tdd/air/downlink_source.h"
#include "tdd/receive/answer_receiver.h"
#include "tdd/receive/signature_detector.h"

namespace gr::utra_pl::trials {
namespace {

using namespace tdd;

channel_settings tdd_channel(const conditions& c, double delay_chips, uint64_t seed)
{
    channel_settings s = uplink_channel(c, delay_chips, seed);
    s.chip_rate_hz = chip_rate_hz;
    s.sample_rate_hz = sample_rate_hz;
    return s;
}

bool are_equal(const fpach_word& a, const fpach_word& b)
{
    return a.signature == b.signature && a.relative_subframe == b.relative_subframe &&
           a.uppch_pos == b.uppch_pos && a.power_command == b.power_command;
}

} // namespace

int missed_signatures(const conditions& c, int trials, uint64_t seed)
{
    sync_ul_settings settings;
    settings.antennas = c.antennas;
    const std::vector<code_chips> codes = sync_ul_codes(settings.code_group);
    signature_detector detector(settings);
    const int earliest_chips = sync_ul_chip - uppch_reference_chip - settings.early_chips;
    random_source random(seed);
    int missed = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const int signature = trial % size_of(codes);
        const double delay =
            earliest_chips +
            (settings.early_chips + settings.late_chips) * random.uniform();
        const auto antennas = receive_chips(codes[signature],
                                            tdd_channel(c, delay, random()),
                                            signature_detector::lead_chips,
                                            signature_detector::packet_chips);
        const auto found = detector.detect(pointers_to(antennas).data());
        const auto is_it = [&](const signature_arrival& each) {
            return each.signature == signature &&
                   std::abs(each.delay_chips - delay) < 0.5;
        };
        missed += std::none_of(found.begin(), found.end(), is_it) ? 1 : 0;
    }
    return missed;
}

int missed_fpachs(const conditions& c, int trials, uint64_t seed)
{
    tdd_downlink_settings settings;
    tdd_cell cell;
    cell.pccpch_power_dbm = -settings.fpach_power_db;
    const cell_plan plan(cell, "missed_fpachs");
    downlink_source source(plan, settings);
    answer_receiver receiver(plan);
    const framing cut = receiver.packets();
    random_source random(seed);
    const auto schedule = [&](subframe_t subframe) {
        const fpach_word word{ 0,
                               random.below(8),
                               random.below(4),
                               random.below(max_uppch_pos),
                               random.below(max_power_command) };
        source.schedule({ subframe, { word }, std::nullopt });
        return word;
    };
    fpach_word next = schedule(0);
    cf32_vector frame(samples_per_chip * frame_chips);
    int missed = 0;
    for (subframe_t subframe = 0; subframe < 2 * trials; subframe += 2) {
        // The next frame's pulses begin in this one.
        const fpach_word word = std::exchange(next, schedule(subframe + 2));
        for (cf32* block = frame.data(); block < frame.data() + frame.size();
             block += downlink_source::block_samples)
            source.render_block(&block);
        source.sent.clear();
        const double delay_chips = cut.lead_chips - cut.offset_chips + random.uniform();
        const cf32_vector start(frame.begin(),
                                frame.begin() + samples_per_chip * cut.packet_chips);
        const cf32_vector packet =
            receive_samples(start, tdd_channel(c, delay_chips, random()))[0];
        const auto heard = receiver.receive(packet.data(), subframe).answers.fpachs;
        missed += heard.size() == 1 && are_equal(heard[0], word) ? 0 : 1;
    }
    return missed;
}

} // namespace gr::utra_pl::trials

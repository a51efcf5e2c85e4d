// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd/air/cctrch_format.h"

namespace gr::utra_pl::tdd {
namespace {

constexpr int tfci_word_bits = 16;
constexpr int tfci_part_symbols = 2;

/// The (16, 5) bi-orthogonal code of TS 25.222 4.3.1.2.2, for values up to 15.
/// Unconfirmed.
float tfci_sign(int tfci, int bit)
{
    return sign_of_bit(__builtin_parity(tfci & ((bit + 1) % tfci_word_bits)));
}

} // namespace

cctrch_format::cctrch_format(tdd_cctrch cctrch)
    : d_cctrch(std::move(cctrch)),
      d_symbol_bits(bits_per_symbol(d_cctrch.modulation)),
      d_control(find_control_places()),
      d_mapping(layouts(), 2)
{
}

std::vector<cctrch_format::control_places> cctrch_format::find_control_places() const
{
    std::vector<control_places> slots;
    for (int i = 0; i < size_of(d_cctrch.codes); ++i) {
        const int middle = field_chips / d_cctrch.codes[i].spreading_factor;
        const int commands =
            d_cctrch.command_symbols.empty() ? 1 : d_cctrch.command_symbols[i];
        slots.push_back({ {},
                          coding::consecutive_bits(commands, middle),
                          coding::consecutive_bits(commands, middle + commands) });
        if (i == 0)
            for (const int first : { middle - tfci_part_symbols, middle + 2 * commands })
                for (int k = 0; k < tfci_part_symbols; ++k)
                    slots[0].tfci.push_back(first + k);
    }
    return slots;
}

std::vector<frame_mapping::slot_layout> cctrch_format::layouts() const
{
    std::vector<frame_mapping::slot_layout> slots;
    for (int i = 0; i < size_of(d_cctrch.codes); ++i) {
        const tdd_codes& codes = d_cctrch.codes[i];
        std::vector<bool> is_control(symbol_count(codes));
        for (const std::vector<int>* field :
             { &d_control[i].tfci, &d_control[i].ss, &d_control[i].tpc })
            for (const int symbol : *field)
                is_control[symbol] = true;

        const int burst_bits = d_symbol_bits * symbol_count(codes);
        slots.push_back({ burst_bits, frame_mapping::data_places(codes.count) });
        for (int bit = 0; bit < burst_bits; ++bit)
            if (!is_control[bit / d_symbol_bits])
                slots.back().places[bit * codes.count / burst_bits].push_back(bit);
    }
    return slots;
}

int cctrch_format::command_count() const
{
    int count = 0;
    for (const control_places& places : d_control)
        count += size_of(places.tpc);
    return count;
}

cf32 cctrch_format::symbol_for(command value) const
{
    constexpr std::array<int, 3> qpsk_words{ 0b00, 0b01, 0b11 };
    constexpr std::array<int, 3> psk8_words{ 0b000, 0b011, 0b110 };
    return symbol_of(
        d_cctrch.modulation,
        (d_symbol_bits == 2 ? qpsk_words : psk8_words)[static_cast<int>(value)]);
}

/// With 8PSK the word is repeated to fill its field, which is this module's own rule.
int cctrch_format::tfci_bit(int half, int symbol, int bit) const
{
    return ((2 * tfci_part_symbols * half + symbol) * d_symbol_bits + bit) %
           tfci_word_bits;
}

std::vector<burst> cctrch_format::build(const soft_vector& frame,
                                        int tfci,
                                        int half,
                                        const control_fields<command>& fields) const
{
    std::vector<burst> bursts;
    int position = 0;
    for (int i = 0; i < size_of(d_control); ++i) {
        const control_places& places = d_control[i];
        soft_vector values = d_mapping.burst_values(frame, half, i);
        for (int k = 0; k < size_of(places.tfci); ++k)
            for (int bit = 0; bit < d_symbol_bits; ++bit)
                values[places.tfci[k] * d_symbol_bits + bit] =
                    tfci_sign(tfci, tfci_bit(half, k, bit));
        bursts.push_back({ d_cctrch.codes[i], modulate(d_cctrch.modulation, values) });
        for (int k = 0; k < size_of(places.tpc); ++k, ++position) {
            bursts.back().symbols[places.tpc[k]] = symbol_for(fields.tpc[position]);
            bursts.back().symbols[places.ss[k]] = symbol_for(fields.ss[position]);
        }
    }
    return bursts;
}

void cctrch_format::read(const received_burst* received,
                         int index,
                         int half,
                         soft_frame& frame,
                         control_fields<command_likelihoods>& fields) const
{
    const control_places& places = d_control[index];
    const auto likelihoods_at = [&](int symbol) {
        command_likelihoods result{};
        for (int value = 0; received != nullptr && value < size_of(result); ++value)
            result[value] = 2 * received->symbol_sir *
                            (received->symbols[symbol] *
                             std::conj(symbol_for(static_cast<command>(value))))
                                .real();
        return result;
    };
    for (int k = 0; k < size_of(places.tpc); ++k) {
        fields.tpc.push_back(likelihoods_at(places.tpc[k]));
        fields.ss.push_back(likelihoods_at(places.ss[k]));
    }
    if (received == nullptr)
        return;

    const soft_vector values = demodulate(d_cctrch.modulation, *received);
    d_mapping.collect(values, half, index, frame.data);
    for (int k = 0; k < size_of(places.tfci); ++k)
        for (int bit = 0; bit < d_symbol_bits; ++bit)
            frame.tfci[tfci_bit(half, k, bit)] +=
                values[places.tfci[k] * d_symbol_bits + bit];
}

int cctrch_format::decode_tfci(const soft_frame& frame, int count)
{
    std::vector<float> matches(count);
    for (int tfci = 0; tfci < count; ++tfci)
        for (int bit = 0; bit < tfci_word_bits; ++bit)
            matches[tfci] += frame.tfci[bit] * tfci_sign(tfci, bit);
    return static_cast<int>(std::max_element(matches.begin(), matches.end()) -
                            matches.begin());
}

} // namespace gr::utra_pl::tdd

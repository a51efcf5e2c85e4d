// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_sink.h"

namespace gr::utra_pl {

void packet_sink::expect_packets(int samples, std::string remedy)
{
    d_packet_samples = samples;
    d_remedy = std::move(remedy);
    // The scheduler sizes the input buffers from this rate. It is a little high, or
    // rounding could make one whole packet seem to be less than one.
    set_relative_rate(1, samples - 1);
}

void packet_sink::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_packet_samples);
}

bool packet_sink::packet_starts_at(uint64_t offset)
{
    get_tags_in_range(d_tags, 0, offset, offset + 1, tag::packet_len);
    return !d_tags.empty() && pmt::is_integer(d_tags[0].value) &&
           pmt::to_long(d_tags[0].value) == d_packet_samples;
}

int packet_sink::general_work(int noutput_items,
                              gr_vector_int& ninput_items,
                              gr_vector_const_void_star& input_items,
                              gr_vector_void_star& output_items)
{
    const int available = *std::min_element(ninput_items.begin(), ninput_items.end());
    int used = 0;
    int packets = 0;
    while (packets < noutput_items && used + d_packet_samples <= available) {
        const uint64_t offset = nitems_read(0) + used;
        const auto stamp = packet_starts_at(offset) ? stamp_at(offset) : std::nullopt;
        if (!stamp) {
            if (!std::exchange(d_complained, true))
                d_logger->error(
                    "skipping input that is not a timed packet of {:d} samples; {:s}",
                    d_packet_samples,
                    d_remedy);
            used += samples_until_tag(tag::packet_len, offset, available - used);
            continue;
        }
        d_streams.clear();
        for (const void* stream : input_items)
            d_streams.push_back(static_cast<const cf32*>(stream) + used);
        void* output = output_items.empty()
                           ? nullptr
                           : static_cast<char*>(output_items[0]) +
                                 packets * output_signature()->sizeof_stream_item(0);
        const gr::thread::scoped_lock lock(d_setlock);
        take_packet(d_streams.data(), *stamp, output);
        used += d_packet_samples;
        ++packets;
    }
    consume_each(used);
    return packets;
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/queued_block.h"
#include "dsp/packet_cutter.h"

#include <gnuradio/utra_pl/slot_framer.h>

namespace gr::utra_pl {
namespace {

class slot_framer_impl : public slot_framer, public queued_block
{
public:
    slot_framer_impl(const framing& cut, int antennas)
        : gr::block("slot_framer", complex_streams(antennas), complex_streams(antennas)),
          d_cutter(cut, antennas),
          d_antennas(antennas),
          d_packet_samples(2 * cut.packet_chips)
    {
        set_output_multiple(d_packet_samples);
        reserve_output(*this, std::max(4 * d_packet_samples, 2 * buffer_samples));
    }

private:
    void retime(const time_stamp& stamp) override
    {
        if (!d_cutter.continues_at(stamp.chip_time))
            d_cutter.restart(stamp.chip_time);
        d_stamp = stamp;
    }

    void take(const cf32* const* inputs, int count) override
    {
        d_cutter.push(inputs, count);
    }
    void finish() override { d_cutter.finish(); }
    bool has_output() const override { return d_cutter.has_packet(); }

    int give(cf32* const* outputs, int limit) override
    {
        int done = 0;
        for (; d_cutter.has_packet() && done + d_packet_samples <= limit;
             done += d_packet_samples) {
            const pmt::pmt_t stamp = d_stamp.moved_to(d_cutter.packet_time()).to_pmt();
            for (int a = 0; a < d_antennas; ++a) {
                std::copy_n(d_cutter.packet(a), d_packet_samples, outputs[a] + done);
                add_item_tag(a,
                             next_output() + done,
                             tag::packet_len,
                             pmt::from_long(d_packet_samples));
                add_item_tag(a, next_output() + done, tag::utra_time, stamp);
            }
            d_cutter.next_packet();
        }
        return done;
    }

    dsp::packet_cutter d_cutter;
    int d_antennas;
    int d_packet_samples;
    time_stamp d_stamp;
};

} // namespace

slot_framer::sptr slot_framer::make(const framing& cut, int antennas)
{
    const checker check("slot_framer");
    dsp::validate(cut, check);
    check.range("antennas", antennas, 1, 2);
    return gnuradio::make_block_sptr<slot_framer_impl>(cut, antennas);
}

} // namespace gr::utra_pl

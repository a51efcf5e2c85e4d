// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/access_messages.h"
#include "blocks/queued_block.h"
#include "fdd/receive/cell_monitor.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/utra_pl/cell_search.h>

namespace gr::utra_pl {
namespace {

class cell_search_impl : public cell_search, public queued_block
{
public:
    explicit cell_search_impl(const cell_search_settings& settings)
        : gr::block("cell_search", complex_streams(1), complex_streams(0, 1)),
          d_monitor(settings)
    {
        message_port_register_out(port::events);
        message_port_register_out(port::sync);
        reserve_output(*this, buffer_samples / 2);
    }

private:
    /// The search finds its own time. The tag only says where the samples came from.
    void retime(const time_stamp& stamp) override
    {
        d_input = stamp;
        d_input_offset = static_cast<double>(nitems_read(0));
    }

    double input_sample(double own_sample) const
    {
        return d_input.input_sample_at(
            d_input.chip_time, (own_sample - d_input_offset) / fdd::samples_per_chip);
    }

    void take(const cf32* const* inputs, int count) override
    {
        d_monitor.push(inputs[0], count);
        pass_on();
    }

    void finish() override
    {
        d_monitor.finish();
        pass_on();
    }

    void pass_on()
    {
        for (const fdd::cell_event& event : d_monitor.events)
            publish(
                port::events,
                std::visit([this](const auto& e) { return this->describe(e); }, event));
        for (const fdd::sync_report& report : d_monitor.syncs)
            publish(port::sync, sync_message(report));
        d_monitor.events.clear();
        d_monitor.syncs.clear();
        if (detail()->noutputs() == 0) {
            d_monitor.output.discard_before(d_monitor.output.end_index());
            d_monitor.marks.clear();
        }
    }

    record describe(const fdd::cell_report& cell) const
    {
        return record("cell", cell.chip_time)
            .set(key::primary_code, cell.primary_code)
            .set(key::frame_start_sample, input_sample(cell.frame_start_sample))
            .set(key::sfn, cell.sfn)
            .set(key::cfo_hz, cell.cfo_hz)
            .set(key::cpich_ec_io_db, cell.cpich_ec_io_db)
            .set(key::spectrum_inverted, cell.spectrum_inverted)
            .set(key::tx_diversity, cell.tx_diversity);
    }

    static record describe(const fdd::bch_report& block)
    {
        return record("bch_block", block.chip_time)
            .set(key::primary_code, block.primary_code)
            .set(key::frame, block.frame)
            .set(key::sfn, fdd::sfn_at(block.chip_time))
            .set(key::payload, pack_bits(block.bits));
    }

    static record describe(const fdd::cell_loss& loss)
    {
        return record("cell_lost", loss.chip_time)
            .set(key::primary_code, loss.primary_code);
    }

    bool has_output() const override
    {
        return d_monitor.output.end_index() > d_monitor.output.begin_index();
    }

    int give(cf32* const* outputs, int limit) override
    {
        dsp::sample_queue& queue = d_monitor.output;
        const int64_t end = std::min(queue.end_index(), queue.begin_index() + limit);
        const auto count = static_cast<int>(end - queue.begin_index());
        std::copy_n(queue.at(queue.begin_index()), count, outputs[0]);
        queue.discard_before(end);
        for (auto& marks = d_monitor.marks;
             !marks.empty() && marks.front().output_sample < end;
             marks.pop_front()) {
            const fdd::output_mark& mark = marks.front();
            const time_stamp stamp{ mark.chip_time,
                                    input_sample(mark.input_sample),
                                    d_input.samples_per_chip,
                                    mark.primary_code,
                                    mark.tx_diversity };
            add_item_tag(0, mark.output_sample, tag::utra_time, stamp.to_pmt());
        }
        return count;
    }

    fdd::cell_monitor d_monitor;
    time_stamp d_input;
    double d_input_offset = 0;
};

} // namespace

cell_search::sptr cell_search::make(const cell_search_settings& settings)
{
    return gnuradio::make_block_sptr<cell_search_impl>(settings);
}

} // namespace gr::utra_pl

// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/search_block.h"
#include "fdd/receive/cell_monitor.h"

#include <gnuradio/utra_pl/cell_search.h>

namespace gr::utra_pl {
namespace {

class cell_search_impl : public cell_search,
                         public search_block<cell_search_impl, fdd::cell_monitor>
{
public:
    explicit cell_search_impl(const cell_search_settings& settings)
        : gr::block("cell_search", complex_streams(1), complex_streams(0, 1)),
          search_block(settings)
    {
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

    static void add_cell(const fdd::output_mark& mark, time_stamp& stamp)
    {
        stamp.primary_code = mark.primary_code;
        stamp.tx_diversity = mark.tx_diversity;
    }
};

} // namespace

cell_search::sptr cell_search::make(const cell_search_settings& settings)
{
    return gnuradio::make_block_sptr<cell_search_impl>(settings);
}

} // namespace gr::utra_pl

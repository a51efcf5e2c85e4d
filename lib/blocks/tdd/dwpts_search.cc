// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/search_block.h"
#include "tdd/receive/cell_monitor.h"

#include <gnuradio/utra_pl/dwpts_search.h>

namespace gr::utra_pl {
namespace {

class dwpts_search_impl : public dwpts_search,
                          public search_block<dwpts_search_impl, tdd::cell_monitor>
{
public:
    explicit dwpts_search_impl(const dwpts_search_settings& settings)
        : gr::block("dwpts_search", complex_streams(1), complex_streams(0, 1)),
          search_block(settings)
    {
    }

    /// The keys that an FDD cell has too keep their names.
    record describe(const tdd::cell_report& cell) const
    {
        return record("cell", cell.chip_time)
            .set(key::primary_code, cell.cell_parameter)
            .set(key::code_group, cell.cell_parameter / tdd::cells_in_group)
            .set(key::frame_start_sample, input_sample(cell.frame_start_sample))
            .set(key::sfn, cell.sfn)
            .set(key::cfo_hz, cell.cfo_hz)
            .set(key::cpich_ec_io_db, cell.pccpch_ec_io_db)
            .set(key::pccpch_ec_io_db, cell.pccpch_ec_io_db)
            .set(key::spectrum_inverted, cell.spectrum_inverted)
            .set(key::tx_diversity, cell.sctd);
    }

    static record describe(const tdd::bch_report& block)
    {
        return record("bch_block", block.chip_time)
            .set(key::primary_code, block.cell_parameter)
            .set(key::sfn, tdd::sfn_of_bch_block(block.bits))
            .set(key::payload, pack_bits(block.bits));
    }

    static record describe(const tdd::cell_loss& loss)
    {
        return record("cell_lost", loss.chip_time)
            .set(key::primary_code, loss.cell_parameter);
    }

    static void add_cell(const tdd::cell_monitor::output_mark& /*mark*/,
                         time_stamp& /*stamp*/)
    {
    }
};

} // namespace

dwpts_search::sptr dwpts_search::make(const dwpts_search_settings& settings)
{
    return gnuradio::make_block_sptr<dwpts_search_impl>(settings);
}

} // namespace gr::utra_pl

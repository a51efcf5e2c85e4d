// SPDX-License-Identifier: GPL-3.0-or-later
// A C++ program against the installed module: one block sends a cell, and another finds
// it.
#include <gnuradio/top_block.h>
#include <gnuradio/utra_pl/cell_search.h>
#include <gnuradio/utra_pl/downlink_transmitter.h>
#include <gnuradio/utra_pl/event_collector.h>
#include <gnuradio/utra_pl/front_end.h>

#include <iostream>

int main()
{
    using namespace gr::utra_pl;
    downlink_settings cell;
    cell.primary_code = 366;
    cell.duration_s = 0.1;
    cell.loop = loop_mode::live;

    const auto top = gr::make_top_block("find_a_cell");
    const auto front = front_end::make();
    const auto search = cell_search::make();
    const auto events = event_collector::make();
    top->connect(downlink_transmitter::make(cell), 0, front, 0);
    top->connect(front, 0, search, 0);
    top->msg_connect(search, "events", events, "events");
    top->run();

    std::cout << "found cell "
              << pmt::dict_ref(
                     events->take().at(0), pmt::intern("primary_code"), pmt::PMT_NIL)
              << "\n";
}

// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_binder.h"

#include <gnuradio/utra_pl/common_settings.h>

PYBIND11_MODULE(_native, module)
{
    using namespace gr::utra_pl;
    using namespace gr::utra_pl::python;
    py::module::import("gnuradio.gr"); // has the blocks' base classes

    py::enum_<standard_version>(
        module, "standard_version", "Which text a procedure follows where they differ.")
        .value("release_99", standard_version::release_99)
        .value("draft_2000", standard_version::draft_2000)
        .value("draft_1999", standard_version::draft_1999);
    py::enum_<loop_mode>(
        module, "loop_mode", "Whether a transmitter waits for its commands.")
        .value("lock_step", loop_mode::lock_step)
        .value("live", loop_mode::live)
        .value("radio", loop_mode::radio);

    bind_codes(module);
    bind_event_collector(module);
    bind_stream_blocks(module);
    bind_radio_blocks(module);
    bind_downlink_blocks(module);
    bind_access_blocks(module);
    bind_dpch_settings(module);
    bind_dpch_blocks(module);
    bind_stations(module);
    bind_tdd_settings(module);
    bind_tdd_blocks(module);
}

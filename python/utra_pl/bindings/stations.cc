// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_binder.h"

#include <gnuradio/utra_pl/fdd_node_b.h>
#include <gnuradio/utra_pl/fdd_ue.h>

namespace gr::utra_pl::python {

void bind_stations(py::module& module)
{
    using u = fdd_ue_settings;
    auto ue =
        bind_block<fdd_ue, u, gr::hier_block2>(module,
                                               "fdd_ue",
                                               std::tuple(UTRA_PL_FIELD(u, access),
                                                          UTRA_PL_FIELD(u, search),
                                                          UTRA_PL_FIELD(u, aich_code),
                                                          UTRA_PL_FIELD(u, aich_pfa),
                                                          UTRA_PL_FIELD(u, loop),
                                                          UTRA_PL_FIELD(u, carrier_ratio),
                                                          UTRA_PL_FIELD(u, dpch),
                                                          UTRA_PL_FIELD(u, sir_target_db),
                                                          UTRA_PL_FIELD(u, bler_target),
                                                          UTRA_PL_FIELD(u, neighbours),
                                                          UTRA_PL_FIELD(u, paging),
                                                          UTRA_PL_FIELD(u, imsi),
                                                          UTRA_PL_FIELD(u, cpch)));
    ue.def("late_commands", &fdd_ue::late_commands)
        .def("set_step_db", &fdd_ue::set_step_db, py::arg("step_db"))
        .def("set_aich_pfa", &fdd_ue::set_aich_pfa, py::arg("pfa"))
        .def("set_persistence", &fdd_ue::set_persistence, py::arg("persistence"))
        .def("set_cells", &fdd_ue::set_cells, py::arg("cells"))
        .def("set_sir_target_db", &fdd_ue::set_sir_target_db, py::arg("sir_target_db"));
    define_request(ue);

    using n = fdd_node_b_settings;
    bind_block<fdd_node_b, n, gr::hier_block2>(
        module,
        "fdd_node_b",
        std::tuple(UTRA_PL_FIELD(n, downlink),
                   UTRA_PL_FIELD(n, access),
                   UTRA_PL_FIELD(n, antennas),
                   UTRA_PL_FIELD(n, window_chips),
                   UTRA_PL_FIELD(n, preamble_pfa),
                   UTRA_PL_FIELD(n, dpch),
                   UTRA_PL_FIELD(n, link_index),
                   UTRA_PL_FIELD(n, sir_target_db),
                   UTRA_PL_FIELD(n, bler_target),
                   UTRA_PL_FIELD(n, shared_outer_loop),
                   UTRA_PL_FIELD(n, forced_feedback_error_rate),
                   UTRA_PL_FIELD(n, paging),
                   UTRA_PL_FIELD(n, cpch)))
        .def("page",
             &fdd_node_b::page,
             page_doc,
             py::arg("imsi"),
             py::arg("cause") = 0,
             py::arg("chip_time") = py::none())
        .def(
            "set_sir_target_db", &fdd_node_b::set_sir_target_db, py::arg("sir_target_db"))
        .def("late_commands", &fdd_node_b::late_commands)
        .def("set_step_db", &fdd_node_b::set_step_db, py::arg("step_db"))
        .def("set_preamble_pfa", &fdd_node_b::set_preamble_pfa, py::arg("pfa"));
}

} // namespace gr::utra_pl::python

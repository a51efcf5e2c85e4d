// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_binder.h"

#include <gnuradio/utra_pl/cpch_controller.h>
#include <gnuradio/utra_pl/cpch_receiver.h>
#include <gnuradio/utra_pl/cpch_responder.h>
#include <gnuradio/utra_pl/cpch_transmitter.h>

namespace gr::utra_pl::python {
namespace {

void bind_cpch_settings(py::module& module)
{
    using s = cpch_settings;
    bind_settings<s>(module,
                     "cpch_settings",
                     std::tuple(UTRA_PL_FIELD(s, access_code),
                                UTRA_PL_FIELD(s, collision_code),
                                UTRA_PL_FIELD(s, scrambling_code),
                                UTRA_PL_FIELD(s, aich_timing),
                                UTRA_PL_FIELD(s, access_channel_code),
                                UTRA_PL_FIELD(s, collision_channel_code),
                                UTRA_PL_FIELD(s, dpcch_code),
                                UTRA_PL_FIELD(s, downlink_ec_ior_db),
                                UTRA_PL_FIELD(s, preamble_slots),
                                UTRA_PL_FIELD(s, message_frames),
                                UTRA_PL_FIELD(s, block_bits),
                                UTRA_PL_FIELD(s, beta_c),
                                UTRA_PL_FIELD(s, beta_d),
                                UTRA_PL_FIELD(s, algorithm),
                                UTRA_PL_FIELD(s, step_db),
                                UTRA_PL_FIELD(s, window_chips),
                                UTRA_PL_FIELD(s, pfa)));
    module.def("cpch_downlink_framing",
               cpch_downlink_framing,
               "The packets that cpch_controller needs.");
    module.def("cpch_uplink_framing",
               cpch_uplink_framing,
               "The packets that cpch_receiver needs.",
               py::arg("cpch") = s{});
}

void bind_cpch_controller(py::module& module)
{
    using s = cpch_controller_settings;
    bind_block<cpch_controller, s, gr::block>(
        module,
        "cpch_controller",
        std::tuple(UTRA_PL_FIELD(s, cpch), UTRA_PL_FIELD(s, access)));
}

void bind_cpch_transmitter(py::module& module)
{
    using s = cpch_transmitter_settings;
    bind_block<cpch_transmitter, s, gr::block>(
        module,
        "cpch_transmitter",
        std::tuple(UTRA_PL_FIELD(s, cpch),
                   UTRA_PL_FIELD(s, loop),
                   UTRA_PL_FIELD(s, carrier_ratio)))
        .def("late_commands", &cpch_transmitter::late_commands);
}

void bind_cpch_receiver(py::module& module)
{
    using s = cpch_receiver_settings;
    bind_block<cpch_receiver, s, gr::block>(module,
                                            "cpch_receiver",
                                            std::tuple(UTRA_PL_FIELD(s, cpch),
                                                       UTRA_PL_FIELD(s, antennas),
                                                       UTRA_PL_FIELD(s, sir_target_db)))
        .def("set_sir_target_db",
             &cpch_receiver::set_sir_target_db,
             py::arg("sir_target_db"));
}

void bind_cpch_responder(py::module& module)
{
    using s = cpch_responder_settings;
    bind_block<cpch_responder, s, gr::block>(module,
                                             "cpch_responder",
                                             std::tuple(UTRA_PL_FIELD(s, cpch),
                                                        UTRA_PL_FIELD(s, primary_code),
                                                        UTRA_PL_FIELD(s, power_dbm),
                                                        UTRA_PL_FIELD(s, start_chip_time),
                                                        UTRA_PL_FIELD(s, loop)))
        .def("late_commands", &cpch_responder::late_commands);
}

} // namespace

void bind_cpch_blocks(py::module& module)
{
    bind_cpch_settings(module);
    bind_cpch_controller(module);
    bind_cpch_transmitter(module);
    bind_cpch_receiver(module);
    bind_cpch_responder(module);
}

} // namespace gr::utra_pl::python

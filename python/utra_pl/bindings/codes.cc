// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_binder.h"

#include <gnuradio/utra_pl/fdd_codes.h>
#include <gnuradio/utra_pl/tdd_codes.h>
#include <pybind11/numpy.h>

namespace gr::utra_pl::python {
namespace {

template <typename T, typename... Args>
auto as_array(std::vector<T> (*generate)(Args...))
{
    return [generate](Args... args) {
        const std::vector<T> code = generate(args...);
        return py::array_t<T>(static_cast<py::ssize_t>(code.size()), code.data());
    };
}

py::dict slot_format_dict(int number)
{
    using namespace py::literals;
    const fdd::slot_fields f = fdd::downlink_slot_format(number);
    return py::dict("spreading_factor"_a = f.spreading_factor,
                    "data1_bits"_a = f.data1_bits,
                    "tpc_bits"_a = f.tpc_bits,
                    "tfci_bits"_a = f.tfci_bits,
                    "data2_bits"_a = f.data2_bits,
                    "pilot_bits"_a = f.pilot_bits);
}

py::array sync_ul_array(int group, const std::string& table)
{
    return py::module::import("numpy").attr("array")(tdd::sync_ul_codes(group, table),
                                                     "complex64");
}

void bind_tdd_codes(py::module& module)
{
    using py::arg;
    py::module codes =
        module.def_submodule("tdd", "The codes of 1.28 Mcps TDD, as NumPy arrays.");
    codes.def("sync_dl_code", as_array(tdd::sync_dl_code), "64 chips.", arg("group"));
    codes.def("sync_ul_codes",
              sync_ul_array,
              "8 rows of 128 chips. Without a table they are not the standard's.",
              arg("group"),
              arg("table") = "");
    codes.def("basic_midamble",
              as_array(tdd::basic_midamble),
              "128 chips.",
              arg("cell_parameter"));
    codes.def("midamble",
              as_array(tdd::midamble),
              "The 144 chips of m(shift), one of K = shifts.",
              arg("cell_parameter"),
              arg("shifts"),
              arg("shift"));
    codes.def("scrambling_code",
              as_array(tdd::scrambling_code),
              "16 chips.",
              arg("cell_parameter"));
    codes.def("spreading_code",
              as_array(tdd::spreading_code),
              "16 chips of a channelisation code, with its multiplier and scrambling.",
              arg("cell_parameter"),
              arg("spreading_factor"),
              arg("code"));
    codes.def("controlled_position",
              tdd::controlled_position,
              "UL_pos: what a TPC or SS symbol controls.",
              arg("subframe"),
              arg("position"),
              arg("commands"),
              arg("targets"));
}

void bind_fdd_codes(py::module& module)
{
    using namespace fdd;
    using py::arg;
    py::module codes =
        module.def_submodule("fdd", "The codes of UTRA FDD, as NumPy arrays.");
    codes.def("ovsf_code",
              as_array(ovsf_code),
              "C(spreading_factor, index).",
              arg("spreading_factor"),
              arg("index"));
    codes.def("downlink_scrambling_code",
              as_array(downlink_scrambling_code),
              "One frame. Primary code m is number 16 m.",
              arg("number"));
    codes.def("uplink_scrambling_code",
              as_array(uplink_scrambling_code),
              "One frame of the long code.",
              arg("number"));
    codes.def("prach_message_scrambling_code",
              as_array(prach_message_scrambling_code),
              "One frame.",
              arg("number"));
    codes.def("prach_preamble_scrambling_code",
              as_array(prach_preamble_scrambling_code),
              "4096 real chips.",
              arg("number"));
    codes.def("prach_preamble",
              as_array(prach_preamble),
              "4096 chips of magnitude 1.",
              arg("scrambling_code"),
              arg("signature"));
    codes.def(
        "aich_signature", as_array(aich_signature), "32 real values.", arg("signature"));
    codes.def("primary_sync_code",
              as_array(primary_sync_code),
              "256 chips, without the factor 1 + j.");
    codes.def("secondary_sync_code",
              as_array(secondary_sync_code),
              "Code 1..16, without the factor 1 + j.",
              arg("number"));
    codes.def("secondary_sync_number",
              secondary_sync_number,
              "The code, 1..16, that a group sends in a slot.",
              arg("group"),
              arg("slot"));
    codes.def("rach_access_slot",
              rach_access_slot,
              "The access slot that a sub-channel has in a frame, or -1.",
              arg("subchannel"),
              arg("sfn"));
    codes.def("downlink_slot_format",
              slot_format_dict,
              "The spreading factor and the fields' sizes in bits.",
              arg("number"));
}

} // namespace

void bind_codes(py::module& module)
{
    bind_fdd_codes(module);
    bind_tdd_codes(module);
}

} // namespace gr::utra_pl::python

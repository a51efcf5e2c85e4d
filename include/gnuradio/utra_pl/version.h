// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/utra_pl/api.h>

namespace gr::utra_pl {

UTRA_PL_API const char* version();

/// The version of GNU Radio that the library was built against.
UTRA_PL_API const char* gnuradio_version();

/// The instruction set that the kernels have chosen on this machine.
UTRA_PL_API const char* simd_target();

} // namespace gr::utra_pl

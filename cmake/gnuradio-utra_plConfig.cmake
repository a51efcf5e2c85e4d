# SPDX-License-Identifier: GPL-3.0-or-later
# Gives the target gnuradio::gnuradio-utra_pl.
enable_language(C) # GNU Radio's own package needs it
include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-utra_plTargets.cmake)

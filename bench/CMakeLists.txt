# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)

foreach(name preamble_speed search_speed uplink_speed weights_speed sensitivity diversity)
    add_executable(${name} ${name}.cc)
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/core)
    target_link_libraries(${name} PRIVATE utra_pl_core gnuradio::gnuradio-fft benchmark::benchmark)
endforeach()

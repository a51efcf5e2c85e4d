# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)

add_executable(speed_bench preamble_speed.cc)
target_include_directories(speed_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests/core)
target_link_libraries(speed_bench PRIVATE utra_pl_core gnuradio::gnuradio-fft benchmark::benchmark)

add_executable(sensitivity_bench sensitivity.cc)
target_include_directories(sensitivity_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests/core)
target_link_libraries(sensitivity_bench PRIVATE utra_pl_core)

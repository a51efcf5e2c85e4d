# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.20)
project(find_a_cell LANGUAGES CXX)

find_package(gnuradio-utra_pl 0.1 REQUIRED)
add_executable(find_a_cell find_a_cell.cc)
target_link_libraries(find_a_cell PRIVATE gnuradio::gnuradio-utra_pl)

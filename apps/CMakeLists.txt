# SPDX-License-Identifier: GPL-3.0-or-later
set(python_dir ${PROJECT_BINARY_DIR}/python)
configure_file(utra_pl.in ${PROJECT_BINARY_DIR}/bin/utra_pl @ONLY)

set(python_dir ${UTRA_PL_FULL_PYTHON_DIR})
configure_file(utra_pl.in utra_pl @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/utra_pl TYPE BIN)

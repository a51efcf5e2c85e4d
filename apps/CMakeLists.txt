# SPDX-License-Identifier: GPL-3.0-or-later
# The command finds its package by a relative path, so that a prefix can be moved.
set(python_dir ../python)
configure_file(utra_pl.in ${PROJECT_BINARY_DIR}/bin/utra_pl @ONLY)

file(RELATIVE_PATH python_dir ${CMAKE_INSTALL_FULL_BINDIR} ${UTRA_PL_FULL_PYTHON_DIR})
configure_file(utra_pl.in utra_pl @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/utra_pl TYPE BIN)

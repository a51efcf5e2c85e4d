# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the Python that has GNU Radio, which need not be the first on the PATH, and the
# directory under the prefix that it searches.

if(NOT Python3_EXECUTABLE)
    string(REPLACE ":" ";" directories "$ENV{PATH}:/usr/bin")
    foreach(directory ${directories})
        execute_process(COMMAND ${directory}/python3 -c "import gnuradio.gr"
                        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
        if(NOT failed)
            set(Python3_EXECUTABLE ${directory}/python3 CACHE FILEPATH "Python with GNU Radio")
            break()
        endif()
    endforeach()
endif()
if(NOT Python3_EXECUTABLE)
    message(FATAL_ERROR "No python3 on the PATH can import gnuradio. Install GNU Radio, "
                        "or set Python3_EXECUTABLE.")
endif()
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter Development.Module)

if(NOT GR_PYTHON_DIR)
    execute_process(
        COMMAND ${Python3_EXECUTABLE} -c [[
import os, site, sys
lib = os.path.join(os.path.normpath(sys.argv[1]), "lib", "")
searched = [path for path in site.getsitepackages() if path.startswith(lib)]
fallback = "python%d.%d/site-packages" % sys.version_info[:2]
print("lib/" + (searched[0][len(lib):] if searched else fallback), end="")
]] ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE GR_PYTHON_DIR)
endif()
cmake_path(ABSOLUTE_PATH GR_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
           OUTPUT_VARIABLE UTRA_PL_FULL_PYTHON_DIR)

# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost REQUIRED COMPONENTS unit_test_framework)

# One program, with one suite and one CTest entry for each file.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS core/*_test.cc)
add_executable(core_tests core/main.cc ${test_sources})
target_include_directories(core_tests PRIVATE core)
target_compile_definitions(core_tests PRIVATE BOOST_TEST_DYN_LINK)
target_link_libraries(core_tests PRIVATE utra_pl_core Boost::unit_test_framework)
foreach(source ${test_sources})
    get_filename_component(suite ${source} NAME_WE)
    add_test(NAME ${suite} COMMAND core_tests --run_test=${suite})
endforeach()

file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
foreach(source ${python_tests})
    get_filename_component(name ${source} NAME_WE)
    add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -m pytest -q -rs -p no:cacheprovider ${source})
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "UTRA_PL_BUILD=${PROJECT_BINARY_DIR}" TIMEOUT 900)
endforeach()

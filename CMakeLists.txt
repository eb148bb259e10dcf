# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.22)
project(gr-coopnet VERSION 0.2.0 LANGUAGES C CXX)

option(COOPNET_TESTS "Build the tests' helpers" OFF)
option(COOPNET_DEVELOPER "Also treat warnings as errors, and add the tidy target" OFF)
option(COOPNET_KERNELS_ONLY "Build only the kernels, which need no GNU Radio or Python" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# With /bin first on PATH, packages are found through the link /lib, and look for /include.
set(CMAKE_FIND_PACKAGE_RESOLVE_SYMLINKS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${COOPNET_DEVELOPER}>:-Werror>)

include(cmake/InstallLayout.cmake)
if(COOPNET_KERNELS_ONLY)
    add_subdirectory(lib)
else()
    include(cmake/Dependencies.cmake)
    include(cmake/PythonLayout.cmake)
    # Parsing GNU Radio's and pybind11's headers takes longer than compiling our code.
    set(CMAKE_UNITY_BUILD ON)
    add_subdirectory(lib)
    add_subdirectory(python)
    set(CMAKE_UNITY_BUILD OFF)
    add_subdirectory(benchmarks)
    file(GLOB_RECURSE block_files CONFIGURE_DEPENDS grc/*.block.yml)
    install(FILES ${block_files} DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
    install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/coopnet
            USE_SOURCE_PERMISSIONS PATTERN "*.py" EXCLUDE PATTERN __pycache__ EXCLUDE)
    # Any other script there is what GRC has made of a flowgraph.
    install(FILES examples/own-work/aloha.py examples/own-work/parts.py
                  examples/own-work/stop_and_wait.py examples/own-work/tanh_relay.py
            DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/coopnet/own-work)
endif()
if(COOPNET_TESTS OR COOPNET_DEVELOPER)
    add_subdirectory(tests)
endif()
if(COOPNET_DEVELOPER)
    include(cmake/Tidy.cmake)
endif()
if(NOT SKBUILD)
    include(cmake/Packaging.cmake)
endif()

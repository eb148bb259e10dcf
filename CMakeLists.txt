# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.22)
project(gr-coopnet VERSION 0.1.0 LANGUAGES C CXX)

option(COOPNET_DEVELOPER "Treat warnings as errors, and build the tests' helpers" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${COOPNET_DEVELOPER}>:-Werror>)

include(cmake/Dependencies.cmake)
include(cmake/InstallLayout.cmake)

add_subdirectory(lib)
add_subdirectory(python)
add_subdirectory(benchmarks)
if(COOPNET_DEVELOPER)
    add_subdirectory(tests)
    include(cmake/Tidy.cmake)
endif()

install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/coopnet
        FILES_MATCHING PATTERN "*.grc" PATTERN "*.yaml" PATTERN "*.csv" PATTERN __pycache__ EXCLUDE)
if(NOT SKBUILD)
    install(DIRECTORY include/ TYPE INCLUDE)
endif()

# SPDX-License-Identifier: GPL-3.0-or-later

# The first python3 on PATH is often not the one that has GNU Radio.
function(imports_gnuradio result candidate)
    execute_process(COMMAND "${candidate}" -c "from gnuradio import gr"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(NOT status EQUAL 0)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.25)
    find_program(Python_EXECUTABLE python3 VALIDATOR imports_gnuradio)
else()
    find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
endif()
if(NOT Python_EXECUTABLE)
    message(FATAL_ERROR "No python3 can import GNU Radio. Install it (on Debian: gnuradio and "
                        "gnuradio-dev), or name its interpreter with -DPython_EXECUTABLE=PATH.")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

# The system's pybind11, because it must be the one that GNU Radio was built with.
find_package(pybind11 CONFIG REQUIRED)

# These would make GNU Radio's package look for Python again, and for Boost's test library.
set(ENABLE_PYTHON OFF CACHE BOOL "")
set(ENABLE_TESTING OFF CACHE BOOL "")
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)

find_package(Eigen3 3.4 CONFIG REQUIRED)

# Only for the virtual air.
find_package(SoapySDR CONFIG)

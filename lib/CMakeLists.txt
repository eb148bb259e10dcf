# SPDX-License-Identifier: GPL-3.0-or-later

include(../cmake/Kernels.cmake)
if(COOPNET_KERNELS_ONLY)
    return()
endif()

file(GLOB radio_sources CONFIGURE_DEPENDS radio/*.cc radio/blocks/*.cc)
file(GLOB block_sources CONFIGURE_DEPENDS */*.cc schemes/*/*.cc)
list(REMOVE_ITEM block_sources ${radio_sources})
add_library(gnuradio-coopnet SHARED ${block_sources})
target_include_directories(gnuradio-coopnet PRIVATE .)
target_link_libraries(gnuradio-coopnet PUBLIC coopnet-kernels gnuradio::gnuradio-runtime
                                              gnuradio::gnuradio-fec
                      PRIVATE gnuradio::gnuradio-blocks)

add_library(coopnet-radio SHARED ${radio_sources})
target_link_libraries(coopnet-radio PUBLIC coopnet-kernels gnuradio::gnuradio-runtime
                      PRIVATE gnuradio::gnuradio-fec gnuradio::gnuradio-fft Volk::volk Eigen3::Eigen)

foreach(library gnuradio-coopnet coopnet-radio)
    install_with_rpath(${library} "${CMAKE_INSTALL_LIBDIR}")
endforeach()

if(SoapySDR_FOUND)
    file(GLOB air_sources CONFIGURE_DEPENDS radio/virtual_air/*.cc)
    add_library(coopnet-virtual-air MODULE ${air_sources})
    target_link_libraries(coopnet-virtual-air PRIVATE coopnet-kernels SoapySDR hwy::hwy)
    # Its loops are built as the kernels' are.
    foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES UNITY_BUILD)
        get_target_property(value coopnet-kernels ${property})
        set_property(TARGET coopnet-virtual-air PROPERTY ${property} ${value})
    endforeach()
    # SoapySDR loads every library in a folder, so the driver gets its own.
    install_with_rpath(coopnet-virtual-air "${COOPNET_PACKAGE_DIR}/radio/soapy")
endif()

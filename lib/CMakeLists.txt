# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-coopnet SHARED ${block_sources})
target_link_libraries(gnuradio-coopnet PUBLIC coopnet-kernels gnuradio::gnuradio-runtime
                                              gnuradio::gnuradio-fec)

file(GLOB radio_sources CONFIGURE_DEPENDS radio/*.cc)
add_library(coopnet-radio SHARED ${radio_sources})
target_link_libraries(coopnet-radio PUBLIC coopnet-kernels
                      PRIVATE gnuradio::gnuradio-fec gnuradio::gnuradio-fft Volk::volk Eigen3::Eigen)

foreach(library gnuradio-coopnet coopnet-radio)
    install_with_rpath(${library} "${CMAKE_INSTALL_LIBDIR}")
endforeach()

if(SoapySDR_FOUND)
    file(GLOB air_sources CONFIGURE_DEPENDS virtual_air/*.cc)
    add_library(coopnet-virtual-air MODULE ${air_sources})
    target_link_libraries(coopnet-virtual-air PRIVATE coopnet-kernels SoapySDR Volk::volk)
    # SoapySDR loads every library in a folder, so the driver gets its own.
    install_with_rpath(coopnet-virtual-air "${COOPNET_PACKAGE_DIR}/radio/soapy")
endif()

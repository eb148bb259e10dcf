# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cc)
add_library(coopnet-kernels SHARED ${kernel_sources})
# Highway includes each source again by name, once per instruction set.
target_include_directories(coopnet-kernels PUBLIC "${PROJECT_SOURCE_DIR}/include" PRIVATE kernels)
target_link_libraries(coopnet-kernels PRIVATE hwy::hwy ZLIB::ZLIB)
# Fused multiply-adds would make a seed's results depend on the processor.
target_compile_options(coopnet-kernels PRIVATE -ffp-contract=off)

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-coopnet SHARED ${block_sources})
target_link_libraries(gnuradio-coopnet PUBLIC coopnet-kernels gnuradio::gnuradio-runtime
                                              gnuradio::gnuradio-fec)

foreach(library coopnet-kernels gnuradio-coopnet)
    install_with_rpath(${library} "${CMAKE_INSTALL_LIBDIR}")
endforeach()

# SPDX-License-Identifier: GPL-3.0-or-later

add_executable(kernel-digest base/digest.cc)
target_link_libraries(kernel-digest PRIVATE coopnet-kernels)

if(NOT COOPNET_KERNELS_ONLY)
    # Blocks that only the tests need, to show what the base block does.
    pybind11_add_module(coopnet_probes NO_EXTRAS base/probes.cc)
    target_link_libraries(coopnet_probes PRIVATE gnuradio-coopnet)
    target_compile_options(coopnet_probes PRIVATE -O1)
endif()

# SPDX-License-Identifier: GPL-3.0-or-later
# The peers that `coopnet bench` times beside our decoders, each if it is installed.

find_package(PkgConfig)
if(PkgConfig_FOUND)
    pkg_check_modules(ITPP IMPORTED_TARGET itpp)
endif()
if(ITPP_FOUND)
    pybind11_add_module(_itpp_peers NO_EXTRAS itpp_peers.cc)
    target_include_directories(_itpp_peers PRIVATE "${PROJECT_SOURCE_DIR}/python/coopnet/bindings")
    target_link_libraries(_itpp_peers PRIVATE coopnet-kernels PkgConfig::ITPP)
    install_with_rpath(_itpp_peers "${COOPNET_PACKAGE_DIR}")
endif()

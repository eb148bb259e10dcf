# SPDX-License-Identifier: GPL-3.0-or-later
# The peers that `coopnet bench` times beside our decoders, each if it is installed.

function(add_peers name library)
    pybind11_add_module(_${name}_peers NO_EXTRAS ${name}_peers.cc)
    target_include_directories(_${name}_peers PRIVATE "${PROJECT_SOURCE_DIR}/python/coopnet/bindings")
    target_link_libraries(_${name}_peers PRIVATE coopnet-kernels ${library})
    install_with_rpath(_${name}_peers "${COOPNET_PACKAGE_DIR}")
endfunction()

find_package(PkgConfig)
if(PkgConfig_FOUND)
    pkg_check_modules(ITPP IMPORTED_TARGET itpp)
endif()
if(ITPP_FOUND)
    add_peers(itpp PkgConfig::ITPP)
    add_peers(itpp_bcjr PkgConfig::ITPP)
endif()

find_library(LIBFEC_LIBRARY fec)
find_path(LIBFEC_INCLUDE_DIR fec.h)
if(LIBFEC_LIBRARY AND LIBFEC_INCLUDE_DIR)
    add_peers(libfec "${LIBFEC_LIBRARY}")
    target_include_directories(_libfec_peers SYSTEM PRIVATE "${LIBFEC_INCLUDE_DIR}")
endif()

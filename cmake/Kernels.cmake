# SPDX-License-Identifier: GPL-3.0-or-later
# The library of every `kernels` folder in lib/. It needs no GNU Radio.

find_package(hwy 1.0 CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */kernels/*.cc schemes/*/kernels/*.cc)
add_library(coopnet-kernels SHARED ${sources})
set_target_properties(coopnet-kernels PROPERTIES EXPORT_NAME kernels UNITY_BUILD OFF)
target_compile_features(coopnet-kernels PUBLIC cxx_std_17)
# Highway includes each source again by name, once per instruction set.
target_include_directories(coopnet-kernels PRIVATE .
                           PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(coopnet-kernels PRIVATE hwy::hwy ZLIB::ZLIB Eigen3::Eigen)
# Fused multiply-adds would make a seed's results depend on the processor.
target_compile_options(coopnet-kernels PRIVATE -ffp-contract=off)

# On ARM, plain NEON: Highway would add the crypto extension, which a Raspberry Pi 4 lacks, and SVE,
# whose vectors cannot be kept in structs.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_definitions(coopnet-kernels PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
else()
    target_compile_definitions(coopnet-kernels PRIVATE HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()

install_with_rpath(coopnet-kernels "${CMAKE_INSTALL_LIBDIR}" EXPORT coopnet)

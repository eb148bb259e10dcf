// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::coopnet {

/// Applies the cap in COOPNET_SIMD, once; throws if its value is unknown.
/// Every kernel calls this before it dispatches.
void select_simd();

/// The instruction set that the kernels use, such as "avx2".
std::string simd_target();

} // namespace gr::coopnet

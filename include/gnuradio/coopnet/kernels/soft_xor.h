// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <string>

namespace gr::coopnet {

enum class XorRule {
    exact, ///< -2 atanh(tanh(a/2) tanh(b/2))
    min,   ///< that sign, with the smaller magnitude
    hard,  ///< that sign, with magnitude 1
};

XorRule xor_rule_named(const std::string& name);

/// The soft values of the XOR of two streams' bits. NaN is an erasure, which gives 0, and
/// infinity is certainty. `out` may be one of the inputs.
void soft_xor(XorRule rule, const float* a, const float* b, size_t count, float* out);

} // namespace gr::coopnet

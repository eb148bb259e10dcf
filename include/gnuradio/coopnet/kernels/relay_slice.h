// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::coopnet {

/// The `kept` evenly spaced positions that a relay takes from a word of `length` symbols.
std::vector<uint32_t> relayed_positions(size_t length, size_t kept);

/// Writes the hard decisions on one word's `positions` to `bits`.
/// Returns their reliability ln((1 - p) / p), where p is the share expected to be wrong.
float relay_slice(const float* llr, const std::vector<uint32_t>& positions, uint8_t* bits);

} // namespace gr::coopnet

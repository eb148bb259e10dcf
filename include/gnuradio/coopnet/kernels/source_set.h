// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::coopnet {

inline constexpr int64_t min_sources = 2;
inline constexpr int64_t max_sources = 16;

/// The sources in an XOR of packets. Bit 0 stands for source 1.
using SourceSet = uint32_t;

/// The set that a burst's header names, or nothing if it is no set of this many sources.
std::optional<SourceSet> read_source_set(float mask, size_t sources);

struct PacketSum {
    SourceSet sources = 0;
    /// Bit i is set if the i-th known packet is a term.
    uint32_t terms = 0;
};

/// Of all XORs of up to 32 `known` packets, the one that differs from `wanted` in the fewest
/// sources. Of equals it takes the one with the most sources, so it is empty only if it must be.
PacketSum nearest_sum(SourceSet wanted, const std::vector<SourceSet>& known);

} // namespace gr::coopnet

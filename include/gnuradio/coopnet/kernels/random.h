// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

// The one generator behind interleavers, puncturing, fades and noise. Both ends of a link must
// draw the same numbers on any machine and release, so docs/formats.md fixes every step.
namespace gr::coopnet {

inline constexpr std::array<int, 8> threefry_rotations{13, 15, 26, 6, 17, 29, 16, 24};
inline constexpr uint32_t threefry_parity = 0x1BD11BDA;

/// Threefry-2x32 with 20 rounds. Word 0 is the low half of each 64-bit value.
uint64_t threefry(uint64_t key, uint64_t counter);

/// One of the independent sequences under a seed.
class Random
{
public:
    Random(uint64_t seed, uint32_t stream) : d_seed(seed), d_counter(uint64_t{stream} << 32) {}

    /// A number in [0, bound).
    size_t below(size_t bound) { return threefry(d_seed, d_counter++) % bound; }

    void shuffle(std::vector<uint32_t>& values)
    {
        for (size_t count = values.size(); count > 1; --count) {
            std::swap(values[count - 1], values[below(count)]);
        }
    }

private:
    uint64_t d_seed;
    uint64_t d_counter;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::coopnet {

/// Interleaves and scrambles a frame's bits, so that any data gives uniform labels and no bit keeps
/// to one place in them. docs/formats.md fixes every step.
class Scrambler
{
public:
    /// Bits move only within their own of `parts` equal parts of the frame.
    Scrambler(size_t length, size_t parts);

    /// Sent bit i is bit order[i] of the frame, XOR flips[i].
    const std::vector<uint32_t>& order() const { return d_order; }
    const std::vector<uint8_t>& flips() const { return d_flips; }

    void scramble(const uint8_t* bits, size_t frames, uint8_t* sent) const;
    void unscramble(const float* received, size_t frames, float* llr) const;

private:
    std::vector<uint32_t> d_order;
    std::vector<uint8_t> d_flips;
};

} // namespace gr::coopnet

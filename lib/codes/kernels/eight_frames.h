// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::coopnet {

/// Runs a linear encoder on eight frames at once, each in its own bit of every byte.
/// `encode` makes the n bytes of `word` from the k of `message`.
template <class Encode>
void encode_by_eights(const uint8_t* bits, size_t frames, uint8_t* message, size_t k,
                      const uint8_t* word, size_t n, uint8_t* words, Encode encode)
{
    for (size_t first = 0; first < frames; first += 8) {
        const size_t count = std::min<size_t>(8, frames - first);
        std::fill_n(message, k, 0);
        for (size_t frame = first; frame < first + count; ++frame) {
            std::transform(message, message + k, bits + frame * k, message,
                           [](uint8_t byte, uint8_t bit) { return byte + byte + (bit & 1); });
        }
        encode();
        for (size_t frame = 0; frame < count; ++frame) {
            const auto own = static_cast<uint8_t>(1U << (count - 1 - frame));
            std::transform(word, word + n, words + (first + frame) * n,
                           [own](uint8_t byte) { return (byte & own) != 0; });
        }
    }
}

} // namespace gr::coopnet

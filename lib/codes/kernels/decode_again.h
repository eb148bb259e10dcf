// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>

#include <algorithm>
#include <vector>

namespace gr::coopnet {

/// Decodes the `chosen` frames of a batch again, by `decode(llr, frames, bits, posteriors)`. Either
/// output may be null.
template <class Decode>
void decode_again(const Code& code, const std::vector<size_t>& chosen, const float* llr,
                  uint8_t* bits, float* posteriors, Decode decode)
{
    const size_t n = code.n();
    const size_t k = code.k();
    const size_t most = std::min<size_t>(chosen.size(), 64);
    std::vector<float> words(most * n);
    std::vector<uint8_t> own_bits(most * k);
    std::vector<float> own_posteriors(posteriors != nullptr ? most * k : 0);
    for (size_t first = 0; first < chosen.size(); first += most) {
        const size_t count = std::min(most, chosen.size() - first);
        for (size_t i = 0; i < count; ++i) {
            std::copy_n(llr + chosen[first + i] * n, n, &words[i * n]);
        }
        decode(words.data(), count, own_bits.data(),
               posteriors != nullptr ? own_posteriors.data() : nullptr);
        for (size_t i = 0; i < count; ++i) {
            if (bits != nullptr) {
                std::copy_n(&own_bits[i * k], k, bits + chosen[first + i] * k);
            }
            if (posteriors != nullptr) {
                std::copy_n(&own_posteriors[i * k], k, posteriors + chosen[first + i] * k);
            }
        }
    }
}

} // namespace gr::coopnet

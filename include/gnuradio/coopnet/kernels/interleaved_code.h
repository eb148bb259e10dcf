// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/algebraic_code.h>

#include <string>

namespace gr::coopnet {

/// Several words of a code, with their symbols interleaved over as many packets.
class InterleavedCode : public Code
{
public:
    static constexpr int64_t max_n = 1'000'000;
    static constexpr int64_t max_words = 50'000;

    /// `interleaver` is "spread" or "random". It draws from this `stream` of the seed.
    InterleavedCode(std::shared_ptr<const AlgebraicCode> word_code, int64_t words,
                    const std::string& interleaver, int64_t seed, uint32_t stream);

    size_t k() const override { return d_words * d_word_code->k(); }
    size_t n() const override { return d_places.size(); }
    size_t words() const { return d_words; }
    const AlgebraicCode& word_code() const { return *d_word_code; }

    /// Where each bit of each word is sent.
    const std::vector<uint32_t>& places() const { return d_places; }

    void encode(const uint8_t* bits, size_t frames, uint8_t* sent) const override;

private:
    std::shared_ptr<const AlgebraicCode> d_word_code;
    size_t d_words;
    std::vector<uint32_t> d_places;
};

} // namespace gr::coopnet

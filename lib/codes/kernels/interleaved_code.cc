// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/interleaved_code.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

std::vector<uint32_t> shuffled(size_t count, Random& random)
{
    std::vector<uint32_t> values(count);
    std::iota(values.begin(), values.end(), 0);
    random.shuffle(values);
    return values;
}

/// Each symbol keeps its column, and a word's symbols go to different packets while those last.
std::vector<uint32_t> spread(size_t words, size_t length, Random& random)
{
    const auto packets = shuffled(words, random);
    const auto offsets = shuffled(words, random);
    std::vector<uint32_t> places;
    for (size_t word = 0; word < words; ++word) {
        for (size_t symbol = 0; symbol < length; ++symbol) {
            places.push_back(packets[(word + offsets[symbol % words]) % words] * length + symbol);
        }
    }
    return places;
}

} // namespace

InterleavedCode::InterleavedCode(std::shared_ptr<const AlgebraicCode> word_code, int64_t words,
                                 const std::string& interleaver, int64_t seed, uint32_t stream)
    : d_word_code(std::move(word_code)),
      d_words(require_range("words", words, 1,
                            std::min(max_words, max_n / static_cast<int64_t>(d_word_code->n()))))
{
    const size_t width = d_word_code->symbol_bits();
    const size_t length = d_word_code->n() / width;
    Random random(require_non_negative("seed", seed), stream);
    const bool is_spread = require_choice("interleaver", interleaver, {"spread", "random"}) == 0;
    for (const uint32_t symbol :
         is_spread ? spread(d_words, length, random) : shuffled(d_words * length, random)) {
        for (size_t bit = 0; bit < width; ++bit) {
            d_places.push_back(symbol * width + bit);
        }
    }
}

void InterleavedCode::encode(const uint8_t* bits, size_t frames, uint8_t* sent) const
{
    std::vector<uint8_t> words(n());
    for (size_t frame = 0; frame < frames; ++frame, bits += k(), sent += n()) {
        d_word_code->encode(bits, d_words, words.data());
        const uint8_t* bit = words.data();
        for (const uint32_t place : d_places) {
            sent[place] = *bit++;
        }
    }
}

} // namespace gr::coopnet

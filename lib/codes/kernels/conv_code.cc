// SPDX-License-Identifier: GPL-3.0-or-later
#include "eight_frames.h"

#include <gnuradio/coopnet/kernels/conv_code.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <bitset>

namespace gr::coopnet {
namespace {

size_t weight(uint32_t bits) { return std::bitset<32>(bits).count(); }

std::vector<uint8_t> read_pattern(const std::string& text, size_t outputs)
{
    if (text.empty()) {
        return {static_cast<uint8_t>((1U << outputs) - 1)};
    }
    const size_t period = std::min(text.find('/'), text.size());
    require_range("the period of puncturing", static_cast<int64_t>(period), 1,
                  ConvCode::max_period);
    std::vector<uint8_t> pattern(period);
    bool sound = text.size() + 1 == outputs * (period + 1);
    for (size_t i = 0; sound && i < text.size(); ++i) {
        const size_t step = i % (period + 1);
        sound = step == period ? text[i] == '/' : text[i] == '0' || text[i] == '1';
        if (sound && text[i] == '1') {
            pattern[step] |= 1U << (i / (period + 1));
        }
    }
    require(sound, "puncturing must be ", outputs,
            " rows of 0s and 1s of equal length, one for each generator, such as 101/110");
    return pattern;
}

/// Whether an endless path through the trellis carries information but sends only zeros.
bool is_catastrophic(const ConvCode& code, const std::vector<uint8_t>& pattern)
{
    struct Edge {
        size_t from;
        size_t to;
        bool informative;
    };
    const size_t states = code.states();
    std::vector<Edge> silent;
    for (size_t step = 0; step < pattern.size(); ++step) {
        for (size_t value = 0; value < 2 * states; ++value) {
            if ((code.labels()[value] & pattern[step]) == 0) {
                silent.push_back({step * states + value % states,
                                  (step + 1) % pattern.size() * states + value / 2,
                                  code.input(value) != 0});
            }
        }
    }
    // Dropping dead ends over and over leaves the endless paths.
    for (size_t before = 0; before != silent.size();) {
        before = silent.size();
        std::vector<bool> entered(pattern.size() * states);
        std::vector<bool> left(entered.size());
        for (const Edge& edge : silent) {
            entered[edge.to] = left[edge.from] = true;
        }
        const auto dead = [&](const Edge& edge) { return !entered[edge.from] || !left[edge.to]; };
        silent.erase(std::remove_if(silent.begin(), silent.end(), dead), silent.end());
    }
    return std::any_of(silent.begin(), silent.end(),
                       [](const Edge& edge) { return edge.informative; });
}

} // namespace

ConvCode::ConvCode(int64_t k, const std::vector<int64_t>& generators,
                   const std::string& termination, const std::string& puncturing, bool recursive,
                   int64_t inverted)
    : d_k(require_range("k", k, 1, max_k)),
      d_terminated(require_choice("termination", termination, {"terminated", "truncated"}) == 0),
      d_recursive(recursive)
{
    require_range("the number of generators", static_cast<int64_t>(generators.size()), 2,
                  max_generators);
    d_inverted = require_range("inverted", inverted, 0, (int64_t{1} << generators.size()) - 1);
    for (const int64_t generator : generators) {
        require(generator > 0, "generators must be above 0, not ", generator,
                "; for gr-fec's polynomials, use ConvCode.from_gr_fec");
        while (generator >> (d_memory + 1) != 0) {
            ++d_memory;
        }
        d_generators.push_back(static_cast<uint32_t>(generator));
    }
    require_range("the generators' constraint length", static_cast<int64_t>(d_memory) + 1,
                  recursive ? 2 : 3, max_constraint_length);
    require(
        !recursive || d_generators[0] >= states(),
        "the feedback must tap the current input, so it must be as long as the other generators");
    for (uint32_t value = 0; value < 2 * states(); ++value) {
        d_labels.push_back(0);
        for (size_t output = 0; output < d_generators.size(); ++output) {
            d_labels.back() |= (weight(value & d_generators[output]) % 2) << output;
        }
    }
    d_pattern = read_pattern(puncturing, d_generators.size());
    for (const uint8_t sent : d_pattern) {
        d_sent_before.push_back(d_sent_before.back() + weight(sent));
    }
    require(!is_catastrophic(*this, read_pattern("", d_generators.size())),
            "these generators share a factor, so the code is catastrophic: a few channel errors "
            "could spoil every bit. As numbers in Python, octal ones need their 0o.");
    require(
        !is_catastrophic(*this, d_pattern),
        "this puncturing makes the code catastrophic: a few channel errors could spoil every bit");
    require(sent_before(steps()) >= d_k, "this puncturing sends fewer bits than k");
    select_simd();
}

void ConvCode::set_precision(int64_t bits)
{
    require(bits == 32 || bits == 16, "precision must be 32 or 16 for a convolutional code, not ",
            bits);
    d_precision = bits;
}

void ConvCode::encode(const uint8_t* bits, size_t frames, uint8_t* words) const
{
    const size_t k = d_k;
    const size_t length = n();
    const size_t steps = this->steps();
    std::vector<uint8_t> storage(d_memory + 2 * steps + length);
    uint8_t* const shifted = storage.data() + d_memory;
    uint8_t* const sums = shifted + steps;
    uint8_t* const word = sums + steps;
    const auto taps = [&](uint32_t generator, size_t delay) {
        return (generator >> (d_memory - delay) & 1) != 0;
    };
    encode_by_eights(bits, frames, shifted, k, word, length, words, [&] {
        for (uint8_t* bit = shifted; d_recursive && bit < shifted + k; ++bit) {
            for (size_t delay = 1; delay <= d_memory; ++delay) {
                *bit ^= taps(d_generators[0], delay) ? *(bit - delay) : 0;
            }
        }
        for (size_t output = 0; output < d_generators.size(); ++output) {
            std::fill_n(sums, steps, (d_inverted >> output & 1) * 0xFF); // in all eight frames
            for (size_t delay = 0; delay <= d_memory; ++delay) {
                if (taps(d_generators[output], delay)) {
                    std::transform(sums, sums + steps, shifted - delay, sums, std::bit_xor<>());
                }
            }
            puncture(output, sums, word);
        }
    });
}

std::shared_ptr<const Code> ConvCode::shortened(size_t bits) const
{
    return copy_with_length(*this, bits);
}

void ConvCode::puncture(size_t output, const uint8_t* sums, uint8_t* word) const
{
    const size_t period = d_pattern.size();
    const size_t stride = d_sent_before.back();
    const size_t steps = this->steps();
    for (size_t phase = 0; phase < period; ++phase) {
        if ((d_pattern[phase] >> output & 1) == 0) {
            continue;
        }
        size_t place = d_sent_before[phase] + weight(d_pattern[phase] & ((1U << output) - 1));
        for (size_t step = phase; step < steps; step += period, place += stride) {
            word[place] = sums[step];
        }
    }
}

} // namespace gr::coopnet

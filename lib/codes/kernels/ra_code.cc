// SPDX-License-Identifier: GPL-3.0-or-later
#include "eight_frames.h"
#include "ra_interleaver.h"
#include "ra_puncturing.h"

#include <gnuradio/coopnet/kernels/ra_code.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

constexpr uint32_t interleaver_stream = 0;
constexpr uint32_t puncturing_stream = 1;

size_t sums_to_send(size_t k, size_t repeat, bool systematic, std::optional<double> rate)
{
    const size_t steps = k * repeat;
    if (!rate) {
        return steps;
    }
    require(*rate > 0 && *rate <= 1, "rate must be above 0 and at most 1, not ", *rate);
    const double n = std::floor(static_cast<double>(k) / *rate + 0.5);
    if (!systematic) {
        require(n == static_cast<double>(steps), "rate ", *rate,
                " needs a systematic code; a non-systematic one has rate 1/", repeat,
                " for repeat=", repeat);
        return steps;
    }
    const double repeat_needed = std::ceil(n / static_cast<double>(k)) - 1;
    require(n <= static_cast<double>(k + steps), "rate ", *rate, " is below 1/", repeat + 1,
            ", the lowest for repeat=", repeat,
            repeat_needed <= RaCode::max_repeat
                ? concat("; use repeat=", repeat_needed, " or more")
                : concat("; no repeat goes below 1/", RaCode::max_repeat + 1));
    return static_cast<size_t>(n) - k;
}

} // namespace

RaCode::RaCode(int64_t k, int64_t repeat, bool systematic, std::optional<double> rate, int64_t seed,
               const std::string& puncturing, const std::string& interleaver)
    : d_k(require_range("k", k, 1, max_k)),
      d_repeat(require_range("repeat", repeat, 2, max_repeat)), d_systematic(systematic)
{
    require(k * repeat <= max_steps, "k times repeat must be at most ", max_steps, ", not ",
            k * repeat);
    const size_t sums = sums_to_send(d_k, d_repeat, systematic, rate);
    const uint64_t key = require_non_negative("seed", seed);
    require_choice("puncturing", puncturing, {"even", "random", "periodic"});
    require_choice("interleaver", interleaver, {"spread", "random"});
    select_simd(); // a bad COOPNET_SIMD should fail here, not in a running flowgraph

    Random random(key, interleaver_stream);
    d_step_bits = random_interleaver(d_k, d_repeat, random);
    if (interleaver == "spread") {
        spread_interleaver(d_step_bits, d_repeat, random);
    }
    if (puncturing == "even") {
        d_sent_steps = even_puncturing(d_k, d_repeat, sums);
    } else if (puncturing == "random") {
        d_sent_steps = random_puncturing(d_k * d_repeat, sums, Random(key, puncturing_stream));
    } else {
        d_sent_steps = periodic_puncturing(d_k * d_repeat, sums);
    }
}

// Eight frames share the cost of the interleaver's scattered reads.
void RaCode::set_precision(int64_t bits)
{
    require(bits == 16 || bits == 8, "precision must be 16 or 8 for an RA code, not ", bits);
    d_precision = bits;
}

void RaCode::encode(const uint8_t* bits, size_t frames, uint8_t* words) const
{
    const size_t k = d_k;
    const size_t length = n();
    const size_t plain = d_systematic ? k : 0;
    std::vector<uint8_t> storage(k + d_step_bits.size() + length);
    uint8_t* const message = storage.data();
    uint8_t* const sums = message + k;
    uint8_t* const word = sums + d_step_bits.size();
    encode_by_eights(bits, frames, message, k, word, length, words, [&] {
        uint8_t sum = 0;
        uint8_t* next_sum = sums;
        for (const uint32_t bit : d_step_bits) {
            sum ^= message[bit];
            *next_sum++ = sum;
        }
        std::copy_n(message, plain, word);
        std::transform(d_sent_steps.begin(), d_sent_steps.end(), word + plain,
                       [sums](uint32_t step) { return sums[step]; });
    });
}

} // namespace gr::coopnet

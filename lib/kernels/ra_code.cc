// SPDX-License-Identifier: GPL-3.0-or-later
#include "ra_interleaver.h"
#include "ra_puncturing.h"

#include <gnuradio/coopnet/kernels/ra_code.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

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
    require_choice("puncturing", puncturing, {"even", "random"});
    require_choice("interleaver", interleaver, {"spread", "random"});
    select_simd(); // a bad COOPNET_SIMD should fail here, not in a running flowgraph

    Random random(key, interleaver_stream);
    d_step_bits = random_interleaver(d_k, d_repeat, random);
    if (interleaver == "spread") {
        spread_interleaver(d_step_bits, d_repeat, random);
    }
    d_sent_steps = puncturing == "even"
                       ? even_puncturing(d_k, d_repeat, sums)
                       : random_puncturing(d_k * d_repeat, sums, Random(key, puncturing_stream));
}

void RaCode::encode(const uint8_t* bits, size_t frames, uint8_t* words) const
{
    std::vector<uint8_t> sums(d_step_bits.size());
    for (size_t frame = 0; frame < frames; ++frame) {
        const uint8_t* message = bits + frame * d_k;
        uint8_t* next_sum = sums.data();
        uint8_t sum = 0;
        for (const uint32_t bit : d_step_bits) {
            sum ^= message[bit];
            *next_sum++ = sum;
        }
        const size_t plain = d_systematic ? d_k : 0;
        for (size_t bit = 0; bit < plain; ++bit) {
            *words++ = message[bit] & 1;
        }
        const uint8_t* all_sums = sums.data();
        for (const uint32_t step : d_sent_steps) {
            *words++ = all_sums[step] & 1;
        }
    }
}

} // namespace gr::coopnet

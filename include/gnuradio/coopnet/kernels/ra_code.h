// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::coopnet {

/// A regular repeat-accumulate code.
///
/// Each information bit is repeated, and the copies are interleaved and summed modulo 2. The
/// word is the information bits, if systematic, then the sums that survive puncturing.
class RaCode : public Code
{
public:
    static constexpr int64_t max_k = 1'000'000;
    static constexpr int64_t max_repeat = 64;
    static constexpr int64_t max_steps = 8'000'000;

    /// Without a `rate` nothing is punctured. `puncturing` is "even", "random" or "periodic", and
    /// `interleaver` is "spread" or "random".
    RaCode(int64_t k, int64_t repeat, bool systematic, std::optional<double> rate, int64_t seed = 0,
           const std::string& puncturing = "even", const std::string& interleaver = "spread");

    size_t k() const override { return d_k; }
    size_t n() const override { return (d_systematic ? d_k : 0) + d_sent_steps.size(); }
    size_t repeat() const { return d_repeat; }
    bool systematic() const { return d_systematic; }

    /// The bits of a message in its decoder: 16 unless it is set, or 8, which is faster.
    size_t precision() const { return d_precision; }
    /// Only while the code is not yet shared.
    void set_precision(int64_t bits);

    /// The information bit that enters the accumulator at each of its k * repeat steps.
    const std::vector<uint32_t>& step_bits() const { return d_step_bits; }
    /// The steps whose sum is sent, ascending.
    const std::vector<uint32_t>& sent_steps() const { return d_sent_steps; }

    void encode(const uint8_t* bits, size_t frames, uint8_t* words) const override;

private:
    size_t d_k;
    size_t d_repeat;
    bool d_systematic;
    size_t d_precision = 16;
    std::vector<uint32_t> d_step_bits;
    std::vector<uint32_t> d_sent_steps;
};

} // namespace gr::coopnet

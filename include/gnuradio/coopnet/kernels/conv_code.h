// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>

#include <string>
#include <vector>

namespace gr::coopnet {

/// A rate-1/n convolutional code, perhaps punctured.
///
/// The register holds the newest bit in its most significant place, and a state is the register
/// without that bit. Each step sends one output per generator, in their order.
class ConvCode : public Code
{
public:
    static constexpr int64_t max_k = 1'000'000;
    static constexpr int64_t max_generators = 8;
    static constexpr int64_t max_constraint_length = 9;
    static constexpr int64_t max_period = 256;

    /// `termination` is "terminated" or "truncated". `puncturing` has a row of 0s and 1s for each
    /// generator, as in "101/110", and runs through the tail; "" punctures nothing.
    ///
    /// If `recursive`, the first generator is the feedback, so its output is the information bit.
    /// Bit j of `inverted` inverts generator j's output.
    ConvCode(int64_t k, const std::vector<int64_t>& generators, const std::string& termination,
             const std::string& puncturing, bool recursive = false, int64_t inverted = 0);

    size_t k() const override { return d_k; }
    size_t n() const override { return sent_before(steps()); }
    void encode(const uint8_t* bits, size_t frames, uint8_t* words) const override;
    std::shared_ptr<const Code> shortened(size_t bits) const override;

    const std::vector<uint32_t>& generators() const { return d_generators; }
    bool recursive() const { return d_recursive; }
    uint8_t inverted() const { return d_inverted; }
    bool terminated() const { return d_terminated; }
    size_t memory() const { return d_memory; }
    size_t states() const { return size_t{1} << d_memory; }
    /// With the tail, whose steps shift zeros into the register.
    size_t steps() const { return d_k + (d_terminated ? d_memory : 0); }

    /// The bits of a path's cost in its decoders: 32 unless it is set, or 16, which is faster.
    size_t precision() const { return d_precision; }
    /// Only while the code is not yet shared.
    void set_precision(int64_t bits);

    /// For each value of the register, the outputs before any inversion: generator j's in bit j.
    const std::vector<uint8_t>& labels() const { return d_labels; }
    /// The information bit of the step that leaves this in the register.
    uint8_t input(size_t shift_register) const
    {
        return d_recursive ? d_labels[shift_register] & 1 : shift_register >> d_memory;
    }
    /// For each step of the puncturing's period, the outputs that are sent, as in labels().
    const std::vector<uint8_t>& pattern() const { return d_pattern; }
    /// The place in the word of a step's first output.
    size_t sent_before(size_t step) const
    {
        return step / d_pattern.size() * d_sent_before.back() +
               d_sent_before[step % d_pattern.size()];
    }

protected:
    template <class Kind>
    static std::shared_ptr<const Code> copy_with_length(const Kind& code, size_t bits)
    {
        auto copy = std::make_shared<Kind>(code);
        copy->d_k = bits;
        return copy;
    }

private:
    /// Puts one generator's outputs in their places in the word.
    void puncture(size_t output, const uint8_t* sums, uint8_t* word) const;

    size_t d_k;
    std::vector<uint32_t> d_generators;
    bool d_terminated;
    bool d_recursive;
    uint8_t d_inverted = 0;
    size_t d_memory = 0;
    size_t d_precision = 32;
    std::vector<uint8_t> d_labels;
    std::vector<uint8_t> d_pattern;
    std::vector<size_t> d_sent_before{0};
};

/// The most likely message for each of `frames` words of n soft values, one frame per SIMD lane.
/// The values' scale does not matter. NaN is an erasure. At a precision of 16 they are rounded to
/// about 7 bits, except in a frame whose values lie too far apart for that.
void viterbi_decode(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits);

} // namespace gr::coopnet

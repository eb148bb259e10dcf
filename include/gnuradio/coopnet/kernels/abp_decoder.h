// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/algebraic_code.h>

#include <limits>

namespace gr::coopnet {

/// How a word is decoded by adaptive belief propagation (ABP).
///
/// Berlekamp-Massey proposes a codeword after each pass. Its evidence is the log of the odds that
/// it was sent, rather than any other word of a random code with as many checks.
struct AbpSettings {
    static constexpr int64_t max_passes = 1000;
    static constexpr float no_evidence = -std::numeric_limits<float>::infinity();

    /// Without passes it is a hard decoder. Each pass adds the factor times its extrinsic values.
    AbpSettings(int64_t pass_limit, double damping_factor);

    size_t passes;
    float damping;
    /// Whether Berlekamp-Massey also tries the input as it is, and with its erasures.
    bool try_input = true;
    /// A word is finished once a candidate has more evidence than this.
    float enough_evidence = 7;
    /// Whether to ignore candidates that are probably wrong, which have more wrong bits than the
    /// signs do. That lowers the BER, and raises the FER.
    bool fewest_bit_errors = false;
    /// Whether to use the plain double-precision kernels.
    bool reference = false;
};

/// A soft-in soft-out decoder. It keeps its results until the next call.
class AbpDecoder
{
public:
    /// Larger soft values count as this.
    static constexpr float max_llr = 100;

    AbpDecoder(const AlgebraicCode& code, AbpSettings settings) : d_code(code), d_settings(settings)
    {
    }

    /// Takes n soft values for each of `count` words. NaN is an erasure.
    void decode(const float* llr, size_t count);

    /// n bits: the best candidate, or without one the signs after the last pass.
    const uint8_t* word(size_t index) const { return &d_words[index * d_code.n()]; }
    /// Of that candidate, or `no_evidence`.
    float evidence(size_t index) const { return d_evidence[index]; }
    bool finished(size_t index) const
    {
        return d_settled[index] || evidence(index) > d_settings.enough_evidence;
    }
    /// n values: the mean over the passes that the word had, or 0 if it needed none.
    const float* extrinsic(size_t index) const { return &d_extrinsics[index * d_code.n()]; }

private:
    /// That of a codeword whose bits are all certain.
    float evidence_of_checks() const;
    void start(const float* llr, size_t count);
    void pass(size_t number);
    /// Drops the words that are then finished from the pending ones.
    void try_candidates(const std::vector<float>& pending_llr);
    void try_candidate(size_t index, const float* llr, const uint8_t* erased = nullptr);
    void try_with_erasures(size_t index);

    const AlgebraicCode& d_code;
    AbpSettings d_settings;
    std::vector<float> d_inputs;
    /// The evidence that a word would have if it agreed with every sign of its input.
    std::vector<float> d_most_evidence;
    std::vector<float> d_evidence;
    /// Hard decisions that Berlekamp-Massey has corrected, and no other candidate may replace.
    std::vector<bool> d_settled;
    std::vector<uint8_t> d_words;
    std::vector<float> d_extrinsics;
    /// The unfinished words, and their soft values packed together to fill the SIMD lanes.
    std::vector<size_t> d_pending;
    std::vector<float> d_pending_llr;
    std::vector<float> d_scratch;
    std::vector<uint8_t> d_candidate;
};

/// Where `abp_decode` writes, for each word. Any pointer may be null.
struct AbpDecoded {
    /// k information bits.
    uint8_t* bits = nullptr;
    /// One value.
    float* evidence = nullptr;
    /// n values, from one pass over the input.
    float* extrinsics = nullptr;
};

/// Decodes any number of words in bounded memory.
void abp_decode(const AlgebraicCode& code, const float* llr, size_t count, AbpSettings settings,
                AbpDecoded out);

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/marc_relay.h>

namespace gr::coopnet {

/// How the base station decodes.
struct MarcSettings {
    static constexpr int64_t max_iterations = 1000;

    enum class Loop { tuned, published, one_shot };

    /// `loop_name` is "tuned", "published" or "one-shot". Without a `damping`, the loop's own is
    /// used. With `reference` the plain double-precision kernels run.
    MarcSettings(const std::string& loop_name, int64_t iteration_limit,
                 std::optional<double> damping, const std::string& bcjr_name,
                 bool reference = false);

    Loop loop;
    size_t iterations;
    Bcjr bcjr;
    AbpSettings words;
};

/// One frame at the base station. NaN is an erasure.
struct MarcHeard {
    /// n soft values of each user.
    std::array<const float*, MarcCode::users> direct;
    /// `relay_n` soft values.
    const float* relayed;
    unsigned mask;
};

/// Where a frame's results go. After an early stop, later iterations repeat the last.
struct MarcDecoded {
    /// k of each user.
    std::array<uint8_t*, MarcCode::users> bits;
    /// Null, or for each iteration the share of all words that are accepted.
    float* progress = nullptr;
    /// Null, or for each iteration two matrices: what the columns told the words, and the reply.
    float* messages = nullptr;
};

/// What a decoded word tells the columns, as n soft values.
void word_feedback(const AbpDecoder& decoder, size_t index, size_t n, MarcSettings::Loop loop,
                   float* feedback);

/// The base station's decoder, which goes back and forth between columns and words.
class MarcDecoder
{
public:
    MarcDecoder(const MarcCode& code, MarcSettings settings);

    void decode(const MarcHeard& heard, const MarcDecoded& out);

private:
    /// Users that the relay left out are decoded here. Gives their accepted words.
    size_t start(const MarcHeard& heard, const MarcDecoded& out);
    void decode_columns();
    void decode_words();
    /// Writes the bits, and says whether they are as they were.
    bool write_bits(const MarcDecoded& out) const;
    size_t covered_words() const;
    size_t accepted_words() const;
    void record(const MarcDecoded& out, size_t iteration, size_t accepted) const;

    const MarcCode& d_code;
    MarcSettings d_settings;
    AbpDecoder d_words;
    UserDecoder d_alone;
    /// The users that the relay's parity covers.
    std::vector<size_t> d_covered;
    std::vector<float> d_parities;
    /// Matrices.
    std::vector<float> d_channel;
    std::vector<float> d_to_words;
    std::vector<float> d_to_columns;
    std::vector<float> d_scratch;
};

} // namespace gr::coopnet

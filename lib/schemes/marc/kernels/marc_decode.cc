// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/kernels/soft_values.h"

#include <gnuradio/coopnet/kernels/marc_decode.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <functional>

namespace gr::coopnet {
namespace {

using Loop = MarcSettings::Loop;

/// An accepted word is trusted this far, so that the columns can still overturn it.
constexpr float accepted_llr = 8;

AbpSettings word_settings(Loop loop, std::optional<double> damping)
{
    if (loop == Loop::tuned) {
        AbpSettings settings(2, damping.value_or(0.2));
        settings.enough_evidence = 2;
        settings.fewest_bit_errors = true;
        return settings;
    }
    // Whatever Berlekamp-Massey returns is believed.
    AbpSettings settings(loop == Loop::published ? 1 : 0, damping.value_or(0.3));
    settings.try_input = loop == Loop::one_shot;
    settings.enough_evidence = AbpSettings::no_evidence;
    return settings;
}

} // namespace

MarcSettings::MarcSettings(const std::string& loop_name, int64_t iteration_limit,
                           std::optional<double> damping, const std::string& bcjr_name,
                           bool reference)
    : loop(
          static_cast<Loop>(require_choice("loop", loop_name, {"tuned", "published", "one-shot"}))),
      iterations(require_range("iterations", iteration_limit, 1, max_iterations)),
      bcjr(bcjr_named(bcjr_name)), words(word_settings(loop, damping))
{
    words.reference = reference;
}

void word_feedback(const AbpDecoder& decoder, size_t index, size_t n, Loop loop, float* feedback)
{
    if (loop == Loop::tuned && decoder.finished(index)) {
        std::transform(decoder.word(index), decoder.word(index) + n, feedback,
                       [](uint8_t bit) { return static_cast<float>(2 * bit - 1) * accepted_llr; });
    } else {
        std::copy_n(decoder.extrinsic(index), n, feedback);
    }
}

MarcDecoder::MarcDecoder(const MarcCode& code, MarcSettings settings)
    : d_code(code), d_settings(settings), d_words(code.word_code(), settings.words),
      d_alone(code, settings.loop == Loop::tuned ? UserDecoder::soft() : settings.words),
      d_parities(code.relay_n()), d_channel(code.matrix_bits()), d_to_words(d_channel.size()),
      d_to_columns(d_channel.size()), d_scratch(d_channel.size())
{
}

size_t MarcDecoder::start(const MarcHeard& heard, const MarcDecoded& out)
{
    constexpr float certain = AbpDecoder::max_llr;
    const size_t columns = d_code.packet_bits();
    size_t accepted = 0;
    d_covered.clear();
    std::fill(d_channel.begin(), d_channel.end(), -certain);
    for (size_t user = 0; user < MarcCode::users; ++user) {
        if (!MarcCode::covers(heard.mask, user)) {
            accepted += d_alone.decode(user, heard.direct[user], out.bits[user]);
            continue;
        }
        d_covered.push_back(user);
        std::fill_n(out.bits[user], d_code.k(user), 0);
        for (size_t packet = 0; packet < d_code.words(user); ++packet) {
            copy_limited(heard.direct[user] + packet * columns, columns, certain,
                         &d_channel[d_code.row_start(user, packet)]);
        }
    }
    copy_limited(heard.relayed, d_parities.size(), certain, d_parities.data());
    std::fill(d_to_columns.begin(), d_to_columns.end(), 0);
    return accepted;
}

void MarcDecoder::decode_columns()
{
    const ColumnCode& code = d_code.column_code();
    const size_t columns = d_code.packet_bits();
    if (d_settings.loop == Loop::one_shot) {
        code.decide(d_channel.data(), d_parities.data(), columns, d_to_words.data());
        return;
    }
    std::transform(d_channel.begin(), d_channel.end(), d_to_columns.begin(), d_scratch.begin(),
                   std::plus<>());
    code.extrinsics(d_scratch.data(), d_parities.data(), columns, d_settings.bcjr,
                    d_settings.words.reference, d_to_words.data());
    std::transform(d_channel.begin(), d_channel.end(), d_to_words.begin(), d_to_words.begin(),
                   std::plus<>());
}

void MarcDecoder::decode_words()
{
    auto next = d_scratch.begin();
    for (const size_t user : d_covered) {
        const auto& places = d_code.matrix_places(user);
        next = std::transform(places.begin(), places.end(), next,
                              [this](uint32_t place) { return d_to_words[place]; });
    }
    const size_t count = covered_words();
    d_words.decode(d_scratch.data(), count);

    const size_t n = d_code.packet_bits();
    for (size_t index = 0; index < count; ++index) {
        word_feedback(d_words, index, n, d_settings.loop, &d_scratch[index * n]);
    }
    // Averaging with the last reply is what keeps the tuned loop from oscillating.
    const float kept = d_settings.loop == Loop::tuned ? 0.5F : 0;
    const float* feedback = d_scratch.data();
    for (const size_t user : d_covered) {
        for (const uint32_t place : d_code.matrix_places(user)) {
            d_to_columns[place] = kept * d_to_columns[place] + (1 - kept) * *feedback++;
        }
    }
}

bool MarcDecoder::write_bits(const MarcDecoded& out) const
{
    const size_t k = d_code.word_code().k();
    bool unchanged = true;
    size_t index = 0;
    for (const size_t user : d_covered) {
        for (size_t word = 0; word < d_code.words(user); ++word, ++index) {
            uint8_t* bits = out.bits[user] + word * k;
            unchanged = unchanged && std::equal(bits, bits + k, d_words.word(index));
            std::copy_n(d_words.word(index), k, bits);
        }
    }
    return unchanged;
}

size_t MarcDecoder::covered_words() const
{
    size_t words = 0;
    for (const size_t user : d_covered) {
        words += d_code.words(user);
    }
    return words;
}

size_t MarcDecoder::accepted_words() const
{
    size_t accepted = 0;
    for (size_t index = 0, count = covered_words(); index < count; ++index) {
        accepted += static_cast<size_t>(d_words.finished(index));
    }
    return accepted;
}

void MarcDecoder::record(const MarcDecoded& out, size_t iteration, size_t accepted) const
{
    if (out.progress != nullptr) {
        out.progress[iteration] = static_cast<float>(accepted) / static_cast<float>(d_code.rows());
    }
    if (out.messages != nullptr) {
        float* next = out.messages + 2 * iteration * d_channel.size();
        next = std::copy(d_to_words.begin(), d_to_words.end(), next);
        std::copy(d_to_columns.begin(), d_to_columns.end(), next);
    }
}

void MarcDecoder::decode(const MarcHeard& heard, const MarcDecoded& out)
{
    const size_t accepted_alone = start(heard, out);
    size_t accepted = 0;
    bool done = d_covered.empty();
    for (size_t iteration = 0; iteration < d_settings.iterations; ++iteration) {
        if (!done) {
            decode_columns();
            decode_words();
            accepted = accepted_words();
            const bool settled = write_bits(out) || d_settings.loop == Loop::published;
            done = d_settings.loop == Loop::one_shot || (settled && accepted == covered_words());
        }
        record(out, iteration, accepted_alone + accepted);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "abp_pass.h"
#include "base/kernels/soft_values.h"

#include <gnuradio/coopnet/kernels/abp_decoder.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::coopnet {
namespace {

constexpr float ln_2 = 0.69314718F;

/// In a fixed order, but without every addition waiting for the one before.
float sum(const float* values, size_t count)
{
    std::array<float, 4> parts{};
    size_t done = 0;
    for (; done + parts.size() <= count; done += parts.size()) {
        for (size_t part = 0; part < parts.size(); ++part) {
            parts[part] += values[done + part];
        }
    }
    return std::accumulate(values + done, values + count,
                           (parts[0] + parts[1]) + (parts[2] + parts[3]));
}

/// No early exit, so that the compiler vectorises it.
bool has_erasures(const float* llr, size_t count)
{
    uint32_t found = 0;
    for (size_t i = 0; i < count; ++i) {
        found |= llr[i] == 0 ? 1 : 0;
    }
    return found != 0;
}

/// Whether all values but the erasures have one magnitude.
bool are_hard(const float* llr, size_t count)
{
    const float* first = std::find_if(llr, llr + count, [](float value) { return value != 0; });
    return std::all_of(first, llr + count, [first](float value) {
        return value == 0 || std::abs(value) == std::abs(*first);
    });
}

} // namespace

AbpSettings::AbpSettings(int64_t pass_limit, double damping_factor)
    : passes(require_range("passes", pass_limit, 0, max_passes)),
      damping(static_cast<float>(damping_factor))
{
    require(0 < damping_factor && damping_factor <= 1,
            "damping must be above 0 and at most 1, not ", damping_factor);
}

float AbpDecoder::evidence_of_checks() const
{
    return static_cast<float>(d_code.n() - d_code.k()) * ln_2;
}

void AbpDecoder::start(const float* llr, size_t count)
{
    const size_t n = d_code.n();
    d_inputs.resize(count * n);
    copy_limited(llr, count * n, max_llr, d_inputs.data());
    d_pending_llr.resize(count * n);
    d_pending.resize(count);
    std::iota(d_pending.begin(), d_pending.end(), 0);
    d_evidence.assign(count, AbpSettings::no_evidence);
    d_settled.assign(count, false);
    d_extrinsics.assign(count * n, 0);
    d_words.resize(count * n);
    d_scratch.resize(count * n);
    d_candidate.resize(n);

    (d_settings.reference ? doubts_reference : doubts)(d_inputs.data(), count * n,
                                                       d_scratch.data());
    d_most_evidence.resize(count);
    for (size_t index = 0; index < count; ++index) {
        d_most_evidence[index] = evidence_of_checks() - sum(&d_scratch[index * n], n);
    }
}

void AbpDecoder::try_candidate(size_t index, const float* llr, const uint8_t* erased)
{
    const size_t n = d_code.n();
    const float most = d_most_evidence[index];
    // Evidence understates the case for correcting a word that has hardly a doubtful bit.
    const bool noisy = most < evidence_of_checks() - 1;
    const float to_beat = d_settings.fewest_bit_errors && noisy ? std::max(d_evidence[index], 0.F)
                                                                : d_evidence[index];
    if (d_settled[index] || most <= to_beat) {
        return;
    }
    const int changed = d_code.corrections(llr, d_candidate.data(), erased);
    if (changed < 0) {
        return;
    }
    const float* input = &d_inputs[index * n];
    const uint8_t* candidate = d_candidate.data();
    float evidence = most;
    if (changed > 0 || llr != input) { // or else nothing speaks against it
        float* twice_against = d_scratch.data();
        for (size_t bit = 0; bit < n; ++bit) {
            const auto sign = static_cast<float>(2 * candidate[bit] - 1);
            twice_against[bit] = std::abs(input[bit]) - sign * input[bit];
        }
        evidence -= sum(twice_against, n) / 2;
    }
    if (evidence > to_beat) {
        d_evidence[index] = evidence;
        std::copy_n(candidate, n, &d_words[index * n]);
    }
}

// A symbol that lacks only some of its bits may be better guessed than erased, so both are tried.
void AbpDecoder::try_with_erasures(size_t index)
{
    const size_t n = d_code.n();
    const float* llr = &d_inputs[index * n];
    const size_t width = d_code.symbol_bits();
    std::vector<uint8_t> partly(n / width);
    std::vector<uint8_t> wholly(n / width);
    for (size_t symbol = 0; symbol < n / width; ++symbol) {
        const size_t unknown = std::count(llr + symbol * width, llr + (symbol + 1) * width, 0.F);
        partly[symbol] = static_cast<uint8_t>(unknown > 0);
        wholly[symbol] = static_cast<uint8_t>(unknown == width);
    }
    try_candidate(index, llr, partly.data());
    if (wholly != partly) {
        try_candidate(index, llr, wholly.data());
    } else if (are_hard(llr, n)) {
        // Such errors often fill a symbol, and a wrong word is then likelier bit by bit.
        d_settled[index] = d_evidence[index] != AbpSettings::no_evidence;
    }
}

void AbpDecoder::try_candidates(const std::vector<float>& pending_llr)
{
    const size_t n = d_code.n();
    size_t kept = 0;
    for (size_t slot = 0; slot < d_pending.size(); ++slot) {
        const float* llr = &pending_llr[slot * n];
        try_candidate(d_pending[slot], llr);
        if (finished(d_pending[slot])) {
            continue;
        }
        if (float* place = &d_pending_llr[kept * n]; place != llr) {
            std::copy_n(llr, n, place);
        }
        d_pending[kept++] = d_pending[slot];
    }
    d_pending.resize(kept);
}

void AbpDecoder::pass(size_t number)
{
    const size_t n = d_code.n();
    (d_settings.reference ? abp_pass_reference : abp_pass)(d_code, d_pending_llr.data(),
                                                           d_pending.size(), d_scratch.data());
    const float share = 1 / static_cast<float>(number);
    const float damping = d_settings.damping;
    for (size_t slot = 0; slot < d_pending.size(); ++slot) {
        const float* extrinsic = &d_scratch[slot * n];
        float* llr = &d_pending_llr[slot * n];
        float* mean = &d_extrinsics[d_pending[slot] * n];
        for (size_t bit = 0; bit < n; ++bit) {
            llr[bit] += damping * extrinsic[bit];
            mean[bit] += share * (extrinsic[bit] - mean[bit]);
        }
    }
}

void AbpDecoder::decode(const float* llr, size_t count)
{
    start(llr, count);
    if (d_settings.try_input) {
        const bool erased = has_erasures(d_inputs.data(), d_inputs.size());
        for (size_t index = 0, n = d_code.n(); index < count; ++index) {
            const float* word = &d_inputs[index * n];
            if ((erased && has_erasures(word, n)) || are_hard(word, n)) {
                try_with_erasures(index);
            }
        }
        try_candidates(d_inputs);
    } else {
        d_pending_llr = d_inputs;
    }
    for (size_t number = 1; number <= d_settings.passes && !d_pending.empty(); ++number) {
        pass(number);
        try_candidates(d_pending_llr);
    }
    const size_t n = d_code.n();
    for (size_t slot = 0; slot < d_pending.size(); ++slot) {
        if (d_evidence[d_pending[slot]] == AbpSettings::no_evidence) {
            const float* last = &d_pending_llr[slot * n];
            std::transform(last, last + n, &d_words[d_pending[slot] * n],
                           [](float value) { return value > 0; });
        }
    }
}

void abp_decode(const AlgebraicCode& code, const float* llr, size_t count, AbpSettings settings,
                AbpDecoded out)
{
    // Enough that the few words which need many passes still fill the lanes.
    constexpr size_t batch = 512;
    const size_t n = code.n();
    const size_t k = code.k();
    AbpDecoder decoder(code, settings);
    std::vector<float> limited;
    for (size_t first = 0; first < count; first += batch) {
        const size_t size = std::min(batch, count - first);
        if (out.extrinsics != nullptr) {
            limited.resize(size * n);
            copy_limited(llr + first * n, size * n, AbpDecoder::max_llr, limited.data());
            (settings.reference ? abp_pass_reference : abp_pass)(code, limited.data(), size,
                                                                 out.extrinsics + first * n);
        }
        if (out.bits == nullptr && out.evidence == nullptr) {
            continue;
        }
        decoder.decode(llr + first * n, size);
        for (size_t index = 0; index < size; ++index) {
            if (out.bits != nullptr) {
                std::copy_n(decoder.word(index), k, out.bits + (first + index) * k);
            }
            if (out.evidence != nullptr) {
                out.evidence[first + index] = decoder.evidence(index);
            }
        }
    }
}

} // namespace gr::coopnet

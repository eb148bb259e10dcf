// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode_again.h"

#include <gnuradio/coopnet/kernels/bcjr.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/bcjr.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/transpose-inl.h"
#include "bcjr_lanes-inl.h"
#include "short_words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace {

using D = Floats;
using Rows = LaneArray<D>;

std::unique_ptr<Decoder<D>> float_decoder(const RscCode& code, Bcjr algorithm)
{
    if (algorithm == Bcjr::max_log) {
        return make_decoder<MaxLog<D>>(code);
    }
    return make_decoder<SumProduct>(code);
}

/// A whole vector is one move; a call of memmove would take longer than a step of the trellis.
HWY_INLINE void copy_lanes(const float* from, size_t count, float* to)
{
    if (count == Rows::lanes()) {
        hn::StoreU(hn::LoadU(D(), from), D(), to);
    } else {
        std::copy_n(from, count, to);
    }
}

/// Writes the signs of the first `count` lanes of k rows, as frames of bits.
template <class Lanes>
void write_signs(Lanes d, const hn::TFromD<Lanes>* rows, size_t k, size_t count,
                 uint8_t* HWY_RESTRICT bits)
{
    // For each eight lanes, a byte per row.
    constexpr size_t octets = (hn::MaxLanes(Lanes()) + 7) / 8;
    std::vector<uint8_t> all_signs(octets * k);
    uint8_t* HWY_RESTRICT signs = all_signs.data();
    for (size_t row = 0; row < k; ++row) {
        std::array<uint8_t, 8> mask{};
        hn::StoreMaskBits(d, hn::Gt(hn::Load(d, rows + row * hn::Lanes(d)), hn::Zero(d)),
                          mask.data());
        for (size_t octet = 0; octet < octets; ++octet) {
            signs[octet * k + row] = mask[octet];
        }
    }
    for (size_t lane = 0; lane < count; ++lane) {
        const auto flag = static_cast<uint8_t>(1U << lane % 8);
        const uint8_t* own = signs + lane / 8 * k;
        bits =
            std::transform(own, own + k, bits, [flag](uint8_t row) { return (row & flag) != 0; });
    }
}

/// Max-log. Gives the frames that were too wild for 16 bits.
std::vector<size_t> decode_shorts(const RscCode& code, const float* llr, size_t frames,
                                  uint8_t* bits, float* posteriors)
{
    const size_t lanes = hn::Lanes(Shorts());
    const size_t k = code.k();
    const auto decoder = make_decoder<MaxLog<Shorts>>(code);
    ShortWords<Shorts> words(code.n(), short_typical, short_limit);
    std::vector<size_t> wild;
    for (size_t first = 0; first < frames; first += lanes) {
        const size_t count = std::min(lanes, frames - first);
        words.load(llr + first * code.n(), count);
        words.put_rows(0, code.n(), count, decoder->word());
        decoder->run(false);
        const int16_t* results = decoder->results();
        if (bits != nullptr) {
            write_signs(Shorts(), results, k, count, bits + first * k);
        }
        for (size_t lane = 0; lane < count; ++lane) {
            const float unit = words.unit(lane);
            if (unit == 0) {
                wild.push_back(first + lane);
            }
            for (size_t bit = 0; posteriors != nullptr && bit < k; ++bit) {
                posteriors[(first + lane) * k + bit] =
                    unit * static_cast<float>(results[bit * lanes + lane]);
            }
        }
    }
    return wild;
}

void decode_floats(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                   uint8_t* bits, float* posteriors)
{
    const size_t lanes = Rows::lanes();
    const size_t n = code.n();
    const size_t k = code.k();
    const auto decoder = float_decoder(code, algorithm);
    // A strip of rows stays in the first-level cache while all its lanes are moved.
    constexpr size_t strip = 128;
    for (size_t first = 0; first < frames; first += lanes) {
        const size_t count = std::min(lanes, frames - first);
        for (size_t row = 0; row < n; row += strip) {
            transpose(llr + first * n + row, n, count, std::min(strip, n - row),
                      decoder->word() + row * lanes, lanes);
        }
        decoder->run(false);
        if (posteriors != nullptr) {
            transpose(decoder->results(), lanes, k, count, posteriors + first * k, k);
        }
        if (bits != nullptr) {
            write_signs(D(), decoder->results(), k, count, bits + first * k);
        }
    }
}

} // namespace

void bcjr_decode_simd(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                      uint8_t* bits, float* posteriors)
{
    const auto exactly = [&](const float* words, size_t count, uint8_t* hard, float* soft)
                             HWY_ATTR { decode_floats(code, algorithm, words, count, hard, soft); };
    if (code.precision() == 16) {
        decode_again(code, decode_shorts(code, llr, frames, bits, posteriors), llr, bits,
                     posteriors, exactly);
    } else {
        exactly(llr, frames, bits, posteriors);
    }
}

void bcjr_columns_simd(const RscCode& code, Bcjr algorithm, const float* inputs,
                       const float* parities, size_t columns, float* extrinsics)
{
    const size_t lanes = Rows::lanes();
    const size_t count = std::min(lanes, columns);
    const auto decoder = float_decoder(code, algorithm);
    std::vector<const float*> rows;
    for (size_t step = 0; step < code.steps(); ++step) {
        rows.push_back(inputs + step * columns);
        if (code.sends_parity(step)) {
            rows.push_back(parities);
            parities += columns;
        }
    }
    for (size_t start = 0; start < columns; start += lanes) {
        const size_t first = std::min(start, columns - count); // the last group overlaps
        for (size_t row = 0; row < rows.size(); ++row) {
            copy_lanes(rows[row] + first, count, decoder->word() + row * lanes);
        }
        decoder->run(true);
        for (size_t step = 0; step < code.k(); ++step) {
            copy_lanes(decoder->results() + step * lanes, count,
                       extrinsics + step * columns + first);
        }
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(bcjr_decode_simd);
HWY_EXPORT(bcjr_columns_simd);

Bcjr bcjr_named(const std::string& name)
{
    return static_cast<Bcjr>(require_choice("bcjr", name, {"log-map", "max-log"}));
}

void require_precision_for(const RscCode& code, Bcjr algorithm)
{
    require(code.precision() == 32 || algorithm == Bcjr::max_log,
            "a precision of 16 needs bcjr='max-log'");
}

void bcjr_decode(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                 uint8_t* bits, float* posteriors)
{
    require_precision_for(code, algorithm);
    select_simd();
    HWY_DYNAMIC_DISPATCH(bcjr_decode_simd)(code, algorithm, llr, frames, bits, posteriors);
}

void bcjr_columns(const RscCode& code, Bcjr algorithm, const float* inputs, const float* parities,
                  size_t columns, float* extrinsics)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(bcjr_columns_simd)(code, algorithm, inputs, parities, columns, extrinsics);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode_again.h"

#include <gnuradio/coopnet/kernels/conv_code.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/viterbi.cc"
#include <hwy/foreach_target.h>

#include "viterbi_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Gives the frames that were too wild for its lanes.
template <class D>
std::vector<size_t> viterbi_in_lanes(D d, const ConvCode& code, const float* llr, size_t frames,
                                     uint8_t* bits)
{
    Viterbi<D> decoder(code);
    std::vector<size_t> wild;
    for (size_t first = 0; first < frames; first += hn::Lanes(d)) {
        const size_t count = std::min(hn::Lanes(d), frames - first);
        decoder.decode(llr + first * code.n(), count, bits + first * code.k());
        for (size_t lane = 0; lane < count; ++lane) {
            if (decoder.was_wild(lane)) {
                wild.push_back(first + lane);
            }
        }
    }
    return wild;
}

template <class T>
std::vector<size_t> viterbi_in(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    // Short vectors need less memory.
    const bool huge = code.steps() * (code.states() + 32) > size_t{1} << 24;
    // NOLINTNEXTLINE(bugprone-branch-clone): alike only on short vectors
    if (frames <= 16 / sizeof(T) || huge) {
        return viterbi_in_lanes(FewLanes<T>(), code, llr, frames, bits);
    }
    return viterbi_in_lanes(hn::ScalableTag<T>(), code, llr, frames, bits);
}

void viterbi_simd(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    const auto exactly = [&](const float* words, size_t count, uint8_t* out, float*)
                             HWY_ATTR { viterbi_in<int32_t>(code, words, count, out); };
    if (code.precision() == 16) {
        decode_again(code, viterbi_in<int16_t>(code, llr, frames, bits), llr, bits, nullptr,
                     exactly);
    } else {
        exactly(llr, frames, bits, nullptr);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(viterbi_simd);

namespace {

/// The trellis knows no inversion, so it is taken out of the soft values, some frames at a time.
void decode_inverted(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    const size_t n = code.n();
    std::vector<uint8_t> flips(n);
    code.encode(std::vector<uint8_t>(code.k()).data(), 1, flips.data());
    const size_t most = std::min<size_t>(frames, 64);
    std::vector<float> plain(most * n);
    for (size_t first = 0; first < frames; first += most) {
        const size_t count = std::min(most, frames - first);
        for (size_t frame = 0; frame < count; ++frame) {
            std::transform(flips.begin(), flips.end(), llr + (first + frame) * n, &plain[frame * n],
                           [](uint8_t flip, float value) { return flip != 0 ? -value : value; });
        }
        HWY_DYNAMIC_DISPATCH(viterbi_simd)(code, plain.data(), count, bits + first * code.k());
    }
}

} // namespace

void viterbi_decode(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    if (code.inverted() != 0) {
        decode_inverted(code, llr, frames, bits);
    } else {
        HWY_DYNAMIC_DISPATCH(viterbi_simd)(code, llr, frames, bits);
    }
    for (size_t frame = 0; code.recursive() && frame < frames; ++frame) {
        size_t shift_register = 0;
        for (uint8_t* bit = bits + frame * code.k(); bit < bits + (frame + 1) * code.k(); ++bit) {
            shift_register = shift_register >> 1 | size_t{*bit} << code.memory();
            *bit = code.input(shift_register);
        }
    }
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode_again.h"

#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/ra_decode.cc"
#include <hwy/foreach_target.h>

#include "ra_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

template <class D>
using SingleCode = RaLanes<D, false>;

void ra_decode_simd(const RaCode& code, const float* llr, size_t frames, Iterations iterations,
                    Decoded out)
{
    if (code.precision() == 16) {
        decode_ra_batch<SingleCode>(RaWords{code, llr}, frames, iterations, out);
        return;
    }
    std::vector<uint8_t> saturated(frames);
    std::vector<uint8_t> own_flags(frames);
    uint8_t* converged = out.converged != nullptr ? out.converged : own_flags.data();
    decode_ra_batch<SingleCode, int8_t>(RaWords{code, llr, saturated.data()}, frames, iterations,
                                        {out.bits, out.posteriors, converged});
    // A few wrong bits can hold out against messages that cannot grow, which would raise the floor.
    std::vector<size_t> trapped;
    for (size_t frame = 0; frame < frames; ++frame) {
        if (converged[frame] == 0 && saturated[frame] != 0) {
            trapped.push_back(frame);
        }
    }
    auto next = trapped.begin();
    const auto in_16_bits = [&](const float* words, size_t count, uint8_t* bits,
                                float* soft) HWY_ATTR {
        std::vector<uint8_t> flags(count);
        decode_ra_batch<SingleCode>(RaWords{code, words}, count, iterations,
                                    {bits, soft, flags.data()});
        for (const uint8_t flag : flags) {
            converged[*next++] = flag;
        }
    };
    decode_again(code, trapped, llr, out.bits, out.posteriors, in_16_bits);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(ra_decode_simd);

void ra_decode(const RaCode& code, const float* llr, size_t frames, Iterations iterations,
               Decoded out)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(ra_decode_simd)(code, llr, frames, iterations, out);
}

} // namespace gr::coopnet
#endif

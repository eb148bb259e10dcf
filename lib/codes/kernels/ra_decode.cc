// SPDX-License-Identifier: GPL-3.0-or-later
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
    if (code.precision() == 8) {
        decode_ra_batch<SingleCode, int8_t>(RaWords{code, llr}, frames, iterations, out);
    } else {
        decode_ra_batch<SingleCode, int16_t>(RaWords{code, llr}, frames, iterations, out);
    }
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

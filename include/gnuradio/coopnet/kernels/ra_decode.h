// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/iterations.h>
#include <gnuradio/coopnet/kernels/ra_code.h>

namespace gr::coopnet {

/// Sum-product decoding of `frames` words of n soft values, at the code's precision, one frame
/// per SIMD lane. NaN is an erasure and large values saturate. A frame's result depends neither on
/// the other frames nor on the instruction set.
void ra_decode(const RaCode& code, const float* llr, size_t frames, Iterations iterations,
               Decoded out);

/// Whole forward and backward passes in double precision, with exact messages and no early stop.
/// It is the yardstick for ra_decode in tests and benchmarks.
void ra_decode_reference(const RaCode& code, const float* llr, size_t frames, size_t iterations,
                         float* posteriors);

} // namespace gr::coopnet

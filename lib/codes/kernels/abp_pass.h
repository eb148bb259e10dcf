// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/algebraic_code.h>

// One pass of adaptive belief propagation (ABP). For each word, Gaussian elimination leaves its
// least reliable independent bits in one check each, and sum-product then floods those checks.
// Soft values are finite.
namespace gr::coopnet {

/// The most that one check may say of a bit, as tanh(L / 2). L is 9.9.
inline constexpr float surest_check = 0.9999F;

/// Writes the extrinsic value of every bit of `count` words.
void abp_pass(const AlgebraicCode& code, const float* llr, size_t count, float* extrinsic);

/// ln(1 + exp(-|L|)) of each value: minus the log of the chance that its sign is right.
void doubts(const float* llr, size_t count, float* doubt);

/// The same two by their definitions, in double precision.
void abp_pass_reference(const AlgebraicCode& code, const float* llr, size_t count,
                        float* extrinsic);
void doubts_reference(const float* llr, size_t count, float* doubt);

} // namespace gr::coopnet

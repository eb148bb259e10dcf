// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/rsc_code.h>

namespace gr::coopnet {

enum class Bcjr { log_map, max_log };

/// From "log-map" or "max-log".
Bcjr bcjr_named(const std::string& name);

/// Larger soft values count as this. Log-MAP multiplies probabilities, which a float must hold.
constexpr float bcjr_max_llr(Bcjr algorithm) { return algorithm == Bcjr::log_map ? 20 : 1000; }

/// Only max-log can work in 16 bits.
void require_precision_for(const RscCode& code, Bcjr algorithm);

/// Takes n soft values per frame; NaN is an erasure. Writes the k information bits and their
/// posteriors, wherever the pointer is not null. It keeps to the code's precision, as Viterbi does.
void bcjr_decode(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                 uint8_t* bits, float* posteriors);

/// Decodes each column of a matrix. `inputs` has a row for each step, and `parities` one for each
/// parity bit that is sent. Writes k rows: each input's posterior, less its own soft value.
void bcjr_columns(const RscCode& code, Bcjr algorithm, const float* inputs, const float* parities,
                  size_t columns, float* extrinsics);

/// The same by the textbook's recursions, in double precision. Soft values must be finite.
void bcjr_columns_reference(const RscCode& code, Bcjr algorithm, const float* inputs,
                            const float* parities, size_t columns, float* extrinsics);

} // namespace gr::coopnet

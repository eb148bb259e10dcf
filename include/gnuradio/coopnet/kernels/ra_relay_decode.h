// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/iterations.h>
#include <gnuradio/coopnet/kernels/ra_code.h>

namespace gr::coopnet {

/// What a sink heard of a batch. The relay's information bits are its hard decisions on
/// relayed_positions(source_code.n(), relay_code.k()) of the source's word.
struct RelayedWords {
    const RaCode& source_code;
    const RaCode& relay_code;
    const float* direct;      ///< source_code.n() soft values per frame
    const float* relayed;     ///< relay_code.n() per frame
    const float* reliability; ///< one per frame, from relay_slice
};

/// Throws unless the relay's code fits within the source's word.
void require_relay_fits(const RaCode& source_code, const RaCode& relay_code);

/// Decodes the relay's word, adds its soft output to the direct word, and decodes that.
void ra_relay_decode_serial(const RelayedWords& words, size_t frames, Iterations iterations,
                            Decoded out);

/// Decodes both words as one graph, at the source code's precision, with exact messages both
/// ways in each iteration.
void ra_relay_decode_parallel(const RelayedWords& words, size_t frames, Iterations iterations,
                              Decoded out);

} // namespace gr::coopnet

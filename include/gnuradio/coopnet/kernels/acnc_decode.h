// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/iterations.h>
#include <gnuradio/coopnet/kernels/ra_code.h>

// Decoders of the XOR of two messages whose RA codewords overlapped in the air. Each symbol has
// four log-likelihoods, for the pair 2 * (destination's bit) + (sensor's bit).
namespace gr::coopnet {

enum class XorDecoder {
    acnc,  ///< belief propagation on the four pairs
    acnc3, ///< the same, but an information node knows only the sum of its two bits
    cnc1,  ///< decode the stronger sender, cancel it, decode the other
    cnc2,  ///< take each symbol's XOR, then decode that
};

XorDecoder xor_decoder_named(const std::string& name);

struct XorDecoded {
    /// k per frame.
    uint8_t* bits;
    /// If not null, 4 n per frame: what the code says of each symbol. Only acnc and acnc3.
    float* extrinsic = nullptr;
    /// If not null, one per frame: whether it satisfies every check. Only acnc and acnc3.
    uint8_t* converged = nullptr;
};

/// Only the differences among a symbol's four values matter, up to 25. A NaN erases its symbol.
void decode_xor(XorDecoder decoder, const RaCode& code, const float* log_likelihoods, size_t frames,
                Iterations iterations, XorDecoded out);

} // namespace gr::coopnet

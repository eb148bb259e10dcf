// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>

#include <functional>

// Adapters that put a code in gr-fec's stock blocks. Those pass one frame per call, so the
// module's own decoder blocks are many times faster.
namespace gr::coopnet {

/// Turns one frame's n soft values into k bits.
using FrameDecoder = std::function<void(const float* llr, uint8_t* bits)>;

fec::generic_encoder::sptr make_fec_encoder(std::shared_ptr<const Code> code);

fec::generic_decoder::sptr make_fec_decoder(const Code& code, FrameDecoder decode);

} // namespace gr::coopnet

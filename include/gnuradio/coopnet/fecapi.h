// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>

#include <functional>
#include <map>
#include <string>

// Adapters that put a code in gr-fec's stock blocks. Those pass one packet per call, so the
// module's own decoder blocks are many times faster.
//
// A packet is any number of whole frames, or one shorter frame if the code can be shortened. Any
// other is dropped and reported.
namespace gr::coopnet {

struct FecOptions {
    /// Zeros fill each word to whole bytes, for the blocks that pack their output.
    bool pad = false;
    /// The decoder has gr-fec turn soft values into bytes, which its depuncturing needs.
    bool soft_bytes = false;
    /// The decoder depends on the scale of its input, and warns if that is plainly wrong.
    bool needs_llrs = false;
};

/// What the adapters offer beside gr-fec's interface.
class FecAdapter
{
public:
    virtual ~FecAdapter() = default;
    /// How often each kind of fault has happened.
    virtual std::map<std::string, uint64_t> faults() const = 0;
    /// Output items per input item, in whole frames.
    virtual double frame_rate() const = 0;
};

class FecEncoder : public fec::generic_encoder, public FecAdapter
{
public:
    using generic_encoder::generic_encoder;
};

class FecDecoder : public fec::generic_decoder, public FecAdapter
{
public:
    using generic_decoder::generic_decoder;
};

/// Turns frames of soft values into bits, for the adapter's code or one shortened from it.
using CodeDecoder =
    std::function<void(const Code& code, const float* llr, size_t frames, uint8_t* bits)>;
/// Turns one frame's n soft values into k bits.
using FrameDecoder = std::function<void(const float* llr, uint8_t* bits)>;

std::shared_ptr<FecEncoder> make_fec_encoder(std::shared_ptr<const Code> code,
                                             FecOptions options = {});

std::shared_ptr<FecDecoder> make_fec_decoder(std::shared_ptr<const Code> code, CodeDecoder decode,
                                             FecOptions options = {});

/// For whole frames only. It keeps nothing of `code` but its sizes.
std::shared_ptr<FecDecoder> make_fec_decoder(const Code& code, FrameDecoder decode);

} // namespace gr::coopnet

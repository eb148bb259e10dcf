// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>

#include <string>

namespace gr::coopnet {

/// A packet in one of gr-fec's blocks. With no frames, it is one that the code cannot take.
struct FecPacket {
    std::shared_ptr<const Code> code;
    size_t frames = 0;
    /// Items per frame when encoded, with any padding.
    size_t word_length = 0;

    size_t bits() const { return frames == 0 ? 0 : frames * code->k(); }
    size_t encoded() const { return frames * word_length; }
};

/// The sizes of packet that a code takes. No two are equally long when encoded.
class FecPackets
{
public:
    FecPackets(std::shared_ptr<const Code> code, bool pad);

    const FecPacket& one_frame() const { return d_one_frame; }
    size_t k() const { return d_one_frame.code->k(); }
    /// Bits per encoded item, in whole frames.
    double rate() const;
    FecPacket with_bits(size_t bits) const;
    FecPacket encoded_as(size_t items) const;
    /// For a message: "k bits", and the like.
    std::string describe() const;

private:
    FecPacket shortened(size_t bits) const;
    size_t padded(size_t items) const { return (items + d_step - 1) / d_step * d_step; }

    /// Words, and shortened frames, are multiples of this.
    size_t d_step;
    FecPacket d_one_frame;
};

} // namespace gr::coopnet

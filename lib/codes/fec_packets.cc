// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec_packets.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>

namespace gr::coopnet {

FecPackets::FecPackets(std::shared_ptr<const Code> code, bool pad) : d_step(pad ? 8 : 1)
{
    const size_t length = padded(code->n());
    d_one_frame = {std::move(code), 1, length};
}

double FecPackets::rate() const
{
    return static_cast<double>(k()) / static_cast<double>(d_one_frame.word_length);
}

FecPacket FecPackets::shortened(size_t bits) const
{
    auto code = d_one_frame.code->shortened(bits);
    if (!code) {
        return {};
    }
    // gr-fec sizes its buffers by the rate of whole frames. Puncturing can leave a short word an
    // item under that, so zeros make it up: to within a bit, or exactly where bytes are counted.
    const size_t n = d_one_frame.word_length;
    const size_t least =
        d_step > 1 ? (bits * n + k() - 1) / k() : (2 * (bits - 1) * n + k()) / (2 * k()) + 1;
    const size_t length = padded(std::max(code->n(), least));
    return {std::move(code), 1, length};
}

FecPacket FecPackets::with_bits(size_t bits) const
{
    if (bits % k() == 0) {
        return {d_one_frame.code, bits / k(), d_one_frame.word_length};
    }
    const FecPacket packet = bits < k() ? encoded_as(shortened(bits).encoded()) : FecPacket();
    return packet.bits() == bits ? packet : FecPacket();
}

FecPacket FecPackets::encoded_as(size_t items) const
{
    if (items % d_one_frame.word_length == 0) {
        return {d_one_frame.code, items / d_one_frame.word_length, d_one_frame.word_length};
    }
    size_t low = 1;
    for (size_t end = (k() - 1) / d_step + 1; low < end;) {
        const size_t middle = (low + end) / 2;
        FecPacket packet = shortened(middle * d_step);
        if (packet.encoded() == items) {
            return packet;
        }
        if (packet.encoded() < items) {
            low = middle + 1;
        } else {
            end = middle;
        }
    }
    return {};
}

std::string FecPackets::describe() const
{
    const char* shorter =
        d_step > 1 ? ", or one shorter frame of whole bytes" : ", or one shorter frame";
    return concat("whole frames of ", k(), " bits, each encoded as ", d_one_frame.word_length,
                  d_one_frame.code->shortened(1) ? shorter : "");
}

} // namespace gr::coopnet

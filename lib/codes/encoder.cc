// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/encoder.h>

#include <numeric>

namespace gr::coopnet {

encoder::encoder(std::shared_ptr<const Code> code)
    : frame_block("encoder", {frames_of<uint8_t>(code->k())}, {frames_of<uint8_t>(code->n())}),
      d_code(std::move(code))
{
}

void encoder::process(frame_batch& batch)
{
    const auto* bits = batch.in<uint8_t>(0);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* first = bits + frame * d_code->k();
        if (std::accumulate(first, first + d_code->k(), uint8_t{0}, std::bit_or<uint8_t>()) > 1) {
            report("not bits", "the input has values other than 0 and 1, and only their lowest "
                               "bits are sent; put a Packetiser or Unpack K Bits in front");
        }
    }
    d_code->encode(bits, batch.frames, batch.out<uint8_t>(0));
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/viterbi_decoder.h>

namespace gr::coopnet {

viterbi_decoder::viterbi_decoder(std::shared_ptr<const ConvCode> code)
    : frame_block("viterbi_decoder", {frames_of<float>(code->n())}, {frames_of<uint8_t>(code->k())},
                  buffering::deep),
      d_code(std::move(code))
{
}

void viterbi_decoder::process(frame_batch& batch)
{
    viterbi_decode(*d_code, batch.in<float>(0), batch.frames, batch.out<uint8_t>(0));
}

} // namespace gr::coopnet

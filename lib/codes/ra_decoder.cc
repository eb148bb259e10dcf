// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/ra_decoder.h>

namespace gr::coopnet {

ra_decoder::ra_decoder(std::shared_ptr<const RaCode> code, int64_t iterations, bool early_stop)
    : frame_block("ra_decoder", {frames_of<float>(code->n())},
                  {frames_of<uint8_t>(code->k()), optional_frames_of<float>(code->k())},
                  buffering::deep),
      d_code(std::move(code)), d_iterations(iterations, early_stop)
{
}

void ra_decoder::process(frame_batch& batch)
{
    ra_decode(*d_code, batch.in<float>(0), batch.frames, d_iterations,
              {batch.out<uint8_t>(0), batch.out<float>(1)});
    check_llrs(*d_code, batch);
}

} // namespace gr::coopnet

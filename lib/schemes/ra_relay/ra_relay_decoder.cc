// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/ra_relay_decoder.h>

namespace gr::coopnet {

ra_relay_decoder::ra_relay_decoder(std::shared_ptr<const RaCode> source_code,
                                   std::shared_ptr<const RaCode> relay_code,
                                   const std::string& decoder, int64_t iterations, bool early_stop)
    : frame_block(
          "ra_relay_decoder",
          {frames_of<float>(source_code->n()), frames_of<float>(relay_code->n()),
           frames_of<float>(1)},
          {frames_of<uint8_t>(source_code->k()), optional_frames_of<float>(source_code->k())},
          buffering::deep),
      d_source_code(std::move(source_code)), d_relay_code(std::move(relay_code)),
      d_decode(decoder == "serial" ? ra_relay_decode_serial : ra_relay_decode_parallel),
      d_iterations(iterations, early_stop)
{
    require_choice("decoder", decoder, {"parallel", "serial"});
    require_relay_fits(*d_source_code, *d_relay_code);
}

void ra_relay_decoder::process(frame_batch& batch)
{
    const RelayedWords words{*d_source_code, *d_relay_code, batch.in<float>(0), batch.in<float>(1),
                             batch.in<float>(2)};
    d_decode(words, batch.frames, d_iterations, {batch.out<uint8_t>(0), batch.out<float>(1)});
    check_llrs(*d_source_code, batch);
}

} // namespace gr::coopnet

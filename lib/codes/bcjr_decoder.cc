// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/bcjr_decoder.h>
#include <gnuradio/coopnet/kernels/simd.h>

namespace gr::coopnet {

bcjr_decoder::bcjr_decoder(std::shared_ptr<const RscCode> code, const std::string& bcjr)
    : frame_block("bcjr_decoder", {frames_of<float>(code->n())},
                  {frames_of<uint8_t>(code->k()), optional_frames_of<float>(code->k())},
                  buffering::deep),
      d_code(std::move(code)), d_algorithm(bcjr_named(bcjr))
{
    require_precision_for(*d_code, d_algorithm);
    select_simd();
}

void bcjr_decoder::process(frame_batch& batch)
{
    bcjr_decode(*d_code, d_algorithm, batch.in<float>(0), batch.frames, batch.out<uint8_t>(0),
                batch.out<float>(1));
    if (d_algorithm == Bcjr::log_map) { // max-log does not depend on the scale
        check_llrs(*d_code, batch);
    }
}

} // namespace gr::coopnet

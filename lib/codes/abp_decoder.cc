// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/abp_decoder.h>
#include <gnuradio/coopnet/kernels/simd.h>

namespace gr::coopnet {

abp_decoder::abp_decoder(std::shared_ptr<const AlgebraicCode> code, int64_t passes, double damping)
    : frame_block("abp_decoder", {frames_of<float>(code->n())},
                  {frames_of<uint8_t>(code->k()), optional_frames_of<float>(1),
                   optional_frames_of<float>(code->n())},
                  buffering::deep),
      d_code(std::move(code)), d_settings(passes, damping)
{
    select_simd();
}

void abp_decoder::process(frame_batch& batch)
{
    d_evidence.resize(batch.frames);
    auto* evidence = batch.out<float>(1) != nullptr ? batch.out<float>(1) : d_evidence.data();
    abp_decode(*d_code, batch.in<float>(0), batch.frames, d_settings,
               {batch.out<uint8_t>(0), evidence, batch.out<float>(2)});
    if (d_settings.passes > 0) {
        check_llrs(*d_code, batch);
    }
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        if (evidence[frame] <= 0) {
            report("doubtful word", "a word is more likely wrong than right; the evidence output "
                                    "marks each such word with a value of 0 or less");
        }
    }
}

} // namespace gr::coopnet

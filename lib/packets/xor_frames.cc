// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/xor_frames.h>

#include <algorithm>

namespace gr::coopnet {

// A node's own packets wait here while their round trip fills the decoders' lanes.
xor_frames::xor_frames(std::vector<uint8_t> mask, int64_t inputs, bool keep_empty)
    : frame_block("xor_frames",
                  ports_of<uint8_t>(require_range("inputs", inputs, 1, 16), mask.size()),
                  {frames_of<uint8_t>(mask.size())}, buffering::waiting),
      d_mask(std::move(mask)), d_keep_empty(keep_empty)
{
    require_range("the length of mask", static_cast<int64_t>(d_mask.size()), 1, max_frame_length);
}

void xor_frames::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        uint8_t* out = batch.out<uint8_t>(0) + frame * d_mask.size();
        const uint8_t* first = batch.in<uint8_t>(0) + frame * d_mask.size();
        if (d_keep_empty && std::all_of(first, first + d_mask.size(), std::logical_not<>())) {
            std::fill_n(out, d_mask.size(), 0);
            continue;
        }
        std::copy(d_mask.begin(), d_mask.end(), out);
        for (const uint8_t* in : batch.ins<uint8_t>(batch.inputs.size(), frame * d_mask.size())) {
            std::transform(in, in + d_mask.size(), out, out, std::bit_xor<>());
        }
    }
}

} // namespace gr::coopnet

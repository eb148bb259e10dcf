// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/relay_slice.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/relay_slicer.h>

namespace gr::coopnet {

relay_slicer::relay_slicer(int64_t frame_length, int64_t kept)
    : frame_block("relay_slicer", {frames_of<float>(frame_length)},
                  {frames_of<uint8_t>(kept), optional_frames_of<float>(1)}),
      d_frame_length(checked_frame_length(frame_length)),
      d_positions(relayed_positions(d_frame_length, require_range("kept", kept, 1, frame_length)))
{
}

void relay_slicer::process(frame_batch& batch)
{
    auto* reliabilities = batch.out<float>(1);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const float reliability =
            relay_slice(batch.in<float>(0) + frame * d_frame_length, d_positions,
                        batch.out<uint8_t>(0) + frame * d_positions.size());
        if (reliabilities != nullptr) {
            reliabilities[frame] = reliability;
        }
    }
}

} // namespace gr::coopnet

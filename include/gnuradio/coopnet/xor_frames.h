// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// The XOR of a frame from each input and of a fixed `mask`, which is a frame long.
class xor_frames : public frame_block
{
public:
    /// With `keep_empty`, a frame of zeros on input 0 gives zeros: it is an empty slot.
    xor_frames(std::vector<uint8_t> mask, int64_t inputs, bool keep_empty = false);

private:
    void process(frame_batch& batch) override;

    std::vector<uint8_t> d_mask;
    bool d_keep_empty;
};

} // namespace gr::coopnet

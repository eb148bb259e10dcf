// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// The XOR of a frame from each input and of a fixed `mask`, which is a frame long.
class xor_frames : public frame_block
{
public:
    xor_frames(std::vector<uint8_t> mask, int64_t inputs);

private:
    void process(frame_batch& batch) override;

    std::vector<uint8_t> d_mask;
};

} // namespace gr::coopnet

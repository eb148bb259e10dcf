// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// `frame_length` soft values in. Out: hard decisions on `kept` evenly spaced ones, and
/// optionally one reliability per frame.
class relay_slicer : public frame_block
{
public:
    relay_slicer(int64_t frame_length, int64_t kept);

private:
    void process(frame_batch& batch) override;

    size_t d_frame_length;
    std::vector<uint32_t> d_positions;
};

} // namespace gr::coopnet

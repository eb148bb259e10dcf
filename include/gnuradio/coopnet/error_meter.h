// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

#include <deque>

namespace gr::coopnet {

struct error_counts {
    uint64_t frames = 0;
    uint64_t frame_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
};

/// In: the bits sent and the bits received. Out, optionally: the FER and the BER after each frame,
/// over the last `window` frames or, if that is 0, over all.
class error_meter : public frame_block
{
public:
    static constexpr int64_t max_window = 1'000'000;

    /// The stream ends at the frame that brings error number `max_frame_errors`, unless that is 0.
    error_meter(int64_t frame_length, int64_t window, int64_t max_frame_errors);

    /// Totals since the flowgraph started.
    error_counts counts() const;

private:
    void reset() override;
    void process(frame_batch& batch) override;
    void count(uint32_t bit_errors);

    size_t d_frame_length;
    size_t d_window;
    uint64_t d_max_frame_errors;
    mutable std::mutex d_mutex;
    error_counts d_total;
    error_counts d_recent;
    std::deque<uint32_t> d_recent_frames;
};

} // namespace gr::coopnet

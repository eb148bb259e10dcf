// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

#include <atomic>

namespace gr::coopnet {

/// In: soft values of any scale, with bit 1 above 0. Out: LLRs.
class llr_calibrator : public frame_block
{
public:
    static constexpr int64_t min_window = 100;
    static constexpr int64_t max_window = 1'000'000;

    /// A frame's scale comes from the last `window` values up to its end, and from `snr_db`, the
    /// Es/N0 of a coded bit, if that is known.
    llr_calibrator(int64_t frame_length, int64_t window, std::optional<double> snr_db);

    /// The factor of the latest frame.
    double scale() const { return d_scale; }

private:
    void reset() override;
    void process(frame_batch& batch) override;
    void measure(const float* values);

    size_t d_frame_length;
    size_t d_window;
    std::optional<double> d_snr_db;
    /// A ring, once it is full.
    std::vector<float> d_magnitudes;
    uint64_t d_seen = 0;
    uint64_t d_seen_when_measured = 0;
    std::atomic<double> d_scale = 1;
};

} // namespace gr::coopnet

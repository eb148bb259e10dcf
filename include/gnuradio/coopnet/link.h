// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/noise_seed.h>

#include <atomic>

namespace gr::coopnet {

/// A simulated link, y = h x + w with noise of unit power. In: x. Out: y, and optionally h.
class link : public frame_block
{
public:
    /// Beyond this an SNR counts as a perfect link, which adds no noise, or as none.
    static constexpr double max_snr_db = 100;

    /// `channel` is "awgn" or "rayleigh". A frame is cut into `fades` equal runs, each with a fade
    /// that lasts `coherence` frames. Frame i meets the fades and noise of frame i + `lead`.
    /// Without a `seed` it is 0.
    link(int64_t frame_length, double snr_db, const std::string& channel,
         std::optional<int64_t> seed, int64_t fades = 1, int64_t coherence = 1, int64_t lead = 0);

    /// Refuses NaN, and limits the rest.
    static double checked_snr_db(double snr_db);

    double snr_db() const { return d_snr_db; }
    void set_snr_db(double snr_db);

    bool stop() override;

private:
    void reset() override;
    void process(frame_batch& batch) override;

    size_t d_frame_length;
    bool d_fading;
    noise_seed<link> d_seed;
    size_t d_fades;
    uint64_t d_coherence;
    uint64_t d_lead;
    std::atomic<double> d_snr_db{0};
};

} // namespace gr::coopnet

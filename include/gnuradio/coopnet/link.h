// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/energy_log.h>
#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/channel_model.h>
#include <gnuradio/coopnet/noise_seed.h>

#include <atomic>

namespace gr::coopnet {

/// A simulated link, y = h x + w with noise of unit power. In: x. Out: y, and optionally h.
class link : public frame_block
{
public:
    /// Beyond this an SNR counts as a perfect link, which adds no noise, or as none.
    static constexpr double max_snr_db = 100;

    /// `channel` is a name for `ChannelModel::named`. A frame is cut into `fades` equal runs, each
    /// with a fade that lasts `coherence` frames. Frame i meets the fades and noise of frame
    /// i + `lead`. Without a `seed` it is 0.
    link(int64_t frame_length, double snr_db, const std::string& channel,
         std::optional<int64_t> seed, int64_t fades = 1, int64_t coherence = 1, int64_t lead = 0);
    /// With `pilots`, h is an estimate from so many in each run.
    link(int64_t frame_length, double snr_db, std::shared_ptr<const ChannelModel> channel,
         std::optional<int64_t> seed, int64_t fades = 1, int64_t coherence = 1, int64_t lead = 0,
         int64_t pilots = 0);

    /// Before the flowgraph starts: makes it one slot's link in a network. A frame of zeros is then
    /// silence, which is heard as zeros with no gain. Slots with the same seed share their fades,
    /// and their noise too if they have the same `noise_key`. Energy is logged for `logged_frames`.
    void serve_slot(uint64_t noise_key, FrameTiming timing, size_t logged_frames);
    const std::vector<double>& energies() const { return d_energy.frames(); }

    /// Refuses NaN, and limits the rest.
    static double checked_snr_db(double snr_db);

    double snr_db() const { return d_snr_db; }
    void set_snr_db(double snr_db);

    bool stop() override;

private:
    struct Level {
        float amplitude;
        bool noisy;
    };

    void reset() override;
    void process(frame_batch& batch) override;
    void pass_frame(uint64_t frame, Level level, const gr_complex* sent, gr_complex* received,
                    gr_complex* gains);
    Fades::Fade fade_of(uint64_t frame, size_t run);

    size_t d_frame_length;
    std::shared_ptr<const ChannelModel> d_channel;
    noise_seed<link> d_seed;
    size_t d_runs;
    uint64_t d_coherence;
    uint64_t d_lead;
    uint64_t d_noise_seed;
    size_t d_pilots;
    FrameTiming d_timing;
    bool d_hears_silence = false;
    energy_log d_energy;
    std::optional<Fades> d_fades;
    std::vector<gr_complex> d_track;
    std::vector<gr_complex> d_faded;
    std::atomic<double> d_snr_db{0};
};

} // namespace gr::coopnet

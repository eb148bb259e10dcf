// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/channel_model.h>
#include <gnuradio/coopnet/kernels/mimo.h>
#include <gnuradio/coopnet/noise_seed.h>

namespace gr::coopnet {

/// A source of one channel matrix per frame, for a link and for whoever may know it.
class mimo_channel : public frame_block
{
public:
    /// There is a column for each of `snr_db`. "awgn" keeps `matrix`, row by row, or if that is
    /// empty a well-conditioned one with entries of unit magnitude. "rayleigh" draws each anew.
    mimo_channel(int64_t rows, const std::vector<double>& snr_db, const std::string& channel,
                 int64_t seed, std::vector<Gain> matrix);
    /// A model with fades that last `coherence` frames, in each of `conversations` that take turns.
    mimo_channel(int64_t rows, const std::vector<double>& snr_db,
                 std::shared_ptr<const ChannelModel> channel, int64_t seed,
                 std::vector<Gain> matrix, int64_t coherence = 1, int64_t conversations = 1);

    void set_snr_db(const std::vector<double>& snr_db);

    /// Before the flowgraph starts: a matrix that moves is given as it is at this `timing`, and as
    /// an estimate from so many `pilots`. Until then a frame counts as one symbol.
    void serve_slot(FrameTiming timing, size_t pilots);
    bool moves() const { return d_model->doppler() > 0; }
    size_t entries() const { return d_matrix.size(); }
    /// If it moves: the true `gains` of an entry, for `count` symbols from `offset` in that round.
    void track(size_t entry, uint64_t frame, uint64_t offset, size_t count, Gain* gains);

private:
    void process(frame_batch& batch) override;
    size_t frames_unread();
    /// How many frames it may now run ahead; 0 once its readers have gone.
    size_t wait_for_readers();

    size_t d_columns;
    uint64_t d_coherence;
    std::shared_ptr<const ChannelModel> d_model;
    uint64_t d_seed;
    FrameTiming d_timing;
    size_t d_pilots = 0;
    /// What multiplies the model's gains.
    std::vector<Gain> d_matrix;
    std::optional<Fades> d_fades;
    std::mutex d_mutex;
    std::vector<float> d_amplitudes;
};

/// y = H x + w, with noise of unit power. In: each sending antenna, then H. Out: each receiving
/// one.
class mimo_link : public frame_block
{
public:
    /// With `slots` the link runs in reverse, through the transpose of the same H. Its inputs then
    /// hold several slots per frame, and output i hears slot slots[i].
    mimo_link(int64_t frame_length, int64_t rows, int64_t columns, std::optional<int64_t> seed,
              const std::vector<int64_t>& slots);

    bool stop() override;

private:
    void reset() override;
    void process(frame_batch& batch) override;

    size_t d_frame_length;
    size_t d_rows;
    size_t d_columns;
    noise_seed<mimo_link> d_seed;
    std::vector<int64_t> d_slots;
};

} // namespace gr::coopnet

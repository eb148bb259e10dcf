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

private:
    void process(frame_batch& batch) override;
    size_t frames_unread();
    /// How many frames it may now run ahead; 0 once its readers have gone.
    size_t wait_for_readers();

    size_t d_columns;
    uint64_t d_coherence;
    size_t d_conversations;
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

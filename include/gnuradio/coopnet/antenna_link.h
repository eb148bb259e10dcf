// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/energy_log.h>
#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/mimo_link.h>

namespace gr::coopnet {

/// What one listener's antennas hear of the transmissions that overlap in a slot.
///
/// In: each transmission's record; channel matrices; weights for each subcarrier, of which a frame
/// of zeros keeps the last. Out: each antenna's symbols, with noise of unit power; then optionally
/// an (antennas, transmissions) matrix of gains for each symbol. With no symbols there are no
/// records and no antenna's output, and the gains are each subcarrier's.
class antenna_link : public frame_block
{
public:
    /// The part of an input's frames that is sent.
    struct Record {
        size_t length;
        size_t start;
    };

    /// From one antenna to another. Indices count through all inputs of their kind.
    struct Path {
        size_t antenna;
        size_t transmission;
        size_t gain;
        /// Of subcarrier 0.
        std::optional<size_t> weight;
    };

    struct Layout {
        size_t symbols;
        size_t subcarriers;
        std::vector<Record> records;
        /// The blocks that feed the inputs of matrices. One that moves is asked for each symbol.
        std::vector<std::shared_ptr<mimo_channel>> matrices;
        /// What each input's weights are at first.
        std::vector<std::vector<gr_complex>> weights;
        std::vector<Path> paths;
        /// With the seed, each antenna's key fixes its noise.
        std::vector<uint64_t> noise_keys;
        /// Symbols from the start of the round.
        uint64_t offset;
        /// If any, the gains that come out are estimates from so many.
        size_t pilots;
    };

    antenna_link(Layout layout, uint64_t seed, size_t logged_frames);

    const std::vector<double>& energies(size_t transmission) const
    {
        return d_energy.at(transmission).frames();
    }

private:
    void reset() override;
    void process(frame_batch& batch) override;
    /// Sets d_gains for this frame.
    void find_gains(const frame_batch& batch, size_t frame,
                    const std::vector<const gr_complex*>& sent);
    /// The gains of an entry of the matrices, over one period.
    const std::vector<gr_complex>& channel_of(size_t entry, uint64_t frame);
    void add_estimation_errors(uint64_t frame);
    void mix(size_t antenna, const std::vector<const gr_complex*>& sent, gr_complex* out) const;

    Layout d_layout;
    uint64_t d_seed;
    /// The symbols after which the gains repeat.
    size_t d_period;
    size_t d_matrix_size;
    std::vector<energy_log> d_energy;
    std::vector<bool> d_silent;
    std::vector<gr_complex> d_channels;
    std::vector<gr_complex> d_track;
    std::vector<gr_complex> d_weights;
    /// (period, antennas, transmissions).
    std::vector<gr_complex> d_gains;
};

} // namespace gr::coopnet

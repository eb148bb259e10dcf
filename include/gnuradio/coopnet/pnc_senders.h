// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/mimo.h>

// Both blocks take each stream's symbols and then the network's state, `states` matrices per frame.
namespace gr::coopnet {

/// The destination's. Out: each antenna's symbols, then the state that the relay sees.
class pnc_precoder : public frame_block
{
public:
    /// `precoder` is "align" or "none". See design_precoder.
    pnc_precoder(int64_t frame_length, NetworkShape shape, const std::string& precoder,
                 double alpha, int64_t states);

private:
    void process(frame_batch& batch) override;

    NetworkShape d_shape;
    StateRuns d_runs;
    bool d_align;
    double d_alpha;
};

/// The relay's. Out: each antenna's return slots, one after another; then the state that each
/// sensor sees, and the state that the destination sees.
class pnc_beamformer : public frame_block
{
public:
    /// `downlink` is "matched" or "published".
    pnc_beamformer(int64_t frame_length, NetworkShape shape, const std::string& downlink,
                   int64_t states);

    /// One for each sensor and one for the destination, which a lone sensor shares.
    static size_t slots(size_t sensors) { return sensors == 1 ? 1 : sensors + 1; }

private:
    void process(frame_batch& batch) override;

    NetworkShape d_shape;
    StateRuns d_runs;
    bool d_published;
};

} // namespace gr::coopnet

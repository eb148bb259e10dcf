// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/pnc_decode.h>

namespace gr::coopnet {

/// In: each antenna's symbols, then the state. Out: each pair's four log-likelihoods per symbol.
class pair_detector : public frame_block
{
public:
    explicit pair_detector(PairDetector detector);

private:
    void process(frame_batch& batch) override;

    PairDetector d_detector;
};

/// Separates single BPSK streams. In: each antenna's symbols, then the state (antennas, streams).
/// Out: each stream's LLRs.
class mimo_demapper : public frame_block
{
public:
    /// Each stream is the sensor of a pair whose destination is silent.
    explicit mimo_demapper(PairDetector detector);

private:
    void process(frame_batch& batch) override;

    PairDetector d_detector;
    std::vector<Gain> d_state;
    std::vector<float> d_likelihoods;
};

/// In: four log-likelihoods for each of n symbols. Out: the k bits of the XOR.
class acnc_decoder : public frame_block
{
public:
    acnc_decoder(std::shared_ptr<const RaCode> code, const std::string& decoder,
                 int64_t iterations);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const RaCode> d_code;
    XorDecoder d_decoder;
    Iterations d_iterations;
};

/// Detector and decoder in one, so that they can iterate. In: as pair_detector. Out: each XOR.
class pnc_decoder : public frame_block
{
public:
    explicit pnc_decoder(PncDecoder decoder);

private:
    void process(frame_batch& batch) override;

    PncDecoder d_decoder;
};

} // namespace gr::coopnet

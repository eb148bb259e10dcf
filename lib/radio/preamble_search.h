// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fourier.h"

#include <optional>

namespace gr::coopnet {

/// A matched filter for a lone stream's training, at a bank of trial frequencies.
///
/// Detectors that correlate the signal with itself, like Schmidl and Cox's, square the noise and
/// miss most bursts at the SNRs where our codes work.
class PreambleSearch
{
public:
    /// How many samples each search reads.
    static constexpr size_t block = 2048;

    struct Result {
        /// The next search should start this far into the block.
        size_t searched;
        /// Where a preamble starts in the block, if one does.
        std::optional<size_t> start{};
        double offset = 0;
    };

    /// Searches `max_offset` cycles per sample either way.
    explicit PreambleSearch(double max_offset);

    Result search(const Sample* samples);

private:
    void correlate(const Sample* samples);
    float* strengths(size_t trial);

    Fourier d_forward = Fourier::forward(block);
    Fourier d_inverse = Fourier::inverse(block);
    std::vector<double> d_offsets;
    std::vector<Sample> d_filters;  // per trial, the preamble's spectrum
    std::vector<float> d_strengths; // per trial and start
    std::vector<float> d_scores;    // per start: the best trial, over the power around it
};

} // namespace gr::coopnet

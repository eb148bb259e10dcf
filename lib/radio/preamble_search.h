// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fourier.h"

#include <optional>

namespace gr::coopnet {

/// A matched filter for a lone stream's training, at a bank of trial frequencies.
///
/// Detectors that correlate the signal with itself, like Schmidl and Cox's, square the noise and
/// miss most bursts at the SNRs where our codes work. A compact burst has the first half of the
/// robust training, and is strong enough for the same filter to find it.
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
        /// Whether it seems to have only the first half of the training.
        bool compact = false;
    };

    /// Searches `max_offset` cycles per sample either way.
    explicit PreambleSearch(double max_offset);

    Result search(const Sample* samples);

    /// Notes that a burst was heard at this offset. The next searches try such offsets first.
    void remember(double offset);

private:
    void load(const Sample* samples);
    /// Raises the first `count` strengths to what this trial finds.
    void correlate(size_t trial, size_t count);
    std::optional<size_t> first_peak(size_t count);
    Result examine(size_t peak, size_t trial) const;
    double offset_of(size_t trial) const;

    Fourier d_forward = Fourier::forward(block);
    Fourier d_inverse = Fourier::inverse(block);
    int d_each_way;
    std::vector<Sample> d_preamble;
    std::vector<Sample> d_filters; // per trial, the preamble's spectrum
    std::vector<size_t> d_recent;  // trials, the one that was heard last at the end
    std::vector<double> d_energy_before;
    // Per start: the best trial, its strength, and that over the power around it.
    std::vector<int32_t> d_trials;
    std::vector<float> d_strengths;
    std::vector<float> d_scores;
};

} // namespace gr::coopnet

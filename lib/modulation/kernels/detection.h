// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/mimo.h>

// The per-symbol half of the detectors. BPSK is real, so the model is y = A x + w over the real and
// imaginary parts, where x holds each pair's sensor and then its destination, as +1 or -1.
// Every detector starts from v = filter * y, two values per pair. Matrices are row by row.
namespace gr::coopnet {

/// A stronger channel is treated as this one, which is just as error-free. It keeps the metrics
/// within what single precision can subtract.
inline constexpr float strongest_column = 1e4;

/// A run of symbols under one channel state.
struct DetectionRun {
    size_t pairs;
    size_t symbols;
    std::vector<const Gain*> received;
    /// Both are [pair][symbol][4], with `stride` floats per pair. `priors` may be null.
    const float* priors;
    float* out;
    size_t stride;

    /// (2 pairs, 2 antennas).
    std::vector<float> filter{};
    /// (2 pairs, 2 pairs); each detector says what it is.
    std::vector<float> coupling{};
    /// The pair that each two rows stand for.
    std::vector<size_t> order{};
};

/// v = coupling x + noise. Pair j alone has the log-likelihood 2 x'v - x'Cx, where C is its block.
void detect_linearly(const DetectionRun& run);

/// v = A'y and coupling = A'A.
void detect_exactly(const DetectionRun& run);

/// `coupling` is the upper triangle R of R'R = A'A + I/2, and R'v = A'y.
void detect_by_list(const DetectionRun& run);

/// Like detect_exactly, where each symbol has a state of its own, (antennas, 2 pairs), as on
/// a radio. It needs no filter or coupling.
void detect_each_exactly(const DetectionRun& run, const Gain* states);

/// Per pair, the means over a run of the variances of its two symbols and of their covariance.
std::vector<float> mean_covariances(const DetectionRun& run);

} // namespace gr::coopnet

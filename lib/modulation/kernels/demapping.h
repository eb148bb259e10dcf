// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace gr::coopnet {

struct ReceivedSymbols {
    const std::complex<float>* values;
    const std::complex<float>* gains;
    size_t count;
};

/// Writes the soft values of each symbol's label among `points`, `stride` apart from one symbol to
/// the next. Returns the bits in a label.
size_t demap_points(const std::vector<std::complex<float>>& points, bool max_log,
                    const ReceivedSymbols& symbols, float* llr, size_t stride);

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/require.h>

namespace gr::coopnet {

/// How long an iterative decoder works on a frame.
struct Iterations {
    static constexpr int64_t max_limit = 10'000;

    Iterations(int64_t iterations, bool stop_early)
        : limit(require_range("iterations", iterations, 1, max_limit)), early_stop(stop_early)
    {
    }

    size_t limit;
    /// Whether a frame ends as soon as its decisions satisfy every parity check.
    bool early_stop;
};

/// Where a decoder writes. Any pointer may be null.
struct Decoded {
    /// k per frame, like the posteriors.
    uint8_t* bits = nullptr;
    float* posteriors = nullptr;
    /// One per frame: whether it satisfies every parity check.
    uint8_t* converged = nullptr;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fourier.h"

#include <gnuradio/coopnet/radio/burst_demodulator.h>

namespace gr::coopnet {

/// Finds where the streams of a shared slot really start, by a matched filter on each one's
/// training. Radios delay what they send and receive by about a hundred samples, which no clock
/// shows.
class SlotLocator
{
public:
    /// How far it looks either way.
    static constexpr size_t reach = 300;
    /// It reads this many samples, from `reach` before the arrival.
    static constexpr size_t block = 1280;

    struct Result {
        /// The start that suits most streams, in samples after the arrival.
        int delay;
        /// Each stream's own.
        std::vector<int> delays;
    };

    explicit SlotLocator(const BurstLayout& layout);

    Result locate(const Arrival& arrival);

private:
    Fourier d_forward = Fourier::forward(block);
    Fourier d_inverse = Fourier::inverse(block);
    std::vector<std::vector<Sample>> d_filters;
};

} // namespace gr::coopnet

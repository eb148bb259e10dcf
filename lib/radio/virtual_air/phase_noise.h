// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "settings.h"

namespace gr::coopnet::air {

/// A synthesiser's phase error. A first-order loop pulls it back, so its spectrum is flat up to
/// the bandwidth and then falls by 20 dB a decade.
class PhaseNoise
{
public:
    PhaseNoise(const Hardware& hardware, uint64_t seed);

    /// Turns the samples from number `first` on. Calls may repeat a range, but not go back further.
    void apply(int64_t first, Sample* samples, size_t count);

private:
    /// Drawn in fixed blocks, so that it does not matter how the host cuts up a burst.
    static constexpr int64_t block_length = 512;

    void draw_block();

    float d_rms;
    float d_memory;
    uint64_t d_seed;
    /// The errors of whole blocks, from sample `d_first` on.
    std::vector<float> d_angles;
    int64_t d_first = 0;
    float d_latest = 0;
    int64_t d_latest_at = INT32_MIN;
};

} // namespace gr::coopnet::air

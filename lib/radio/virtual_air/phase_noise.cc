// SPDX-License-Identifier: GPL-3.0-or-later
#include "phase_noise.h"

#include "loops.h"

#include <gnuradio/coopnet/kernels/channel.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::coopnet::air {

PhaseNoise::PhaseNoise(const Hardware& hardware, uint64_t seed)
    : d_rms(static_cast<float>(hardware.phase_noise)),
      d_memory(static_cast<float>(std::exp(-2 * M_PI * hardware.phase_noise_bandwidth))),
      d_seed(seed)
{
}

void PhaseNoise::draw_block()
{
    const int64_t first = d_first + static_cast<int64_t>(d_angles.size());
    static const std::array<Sample, block_length / 2> silence{};
    std::array<Sample, block_length / 2> noise;
    pass_through_channel(d_seed, first, 0, silence.data(), noise.size(), noise.data());
    const auto* draws = reinterpret_cast<const float*>(noise.data()); // of power 1/2 each
    const auto fresh = [&](float kept) { return d_rms * std::sqrt(2 * (1 - kept * kept)); };

    d_angles.resize(d_angles.size() + block_length);
    float* angles = &d_angles[d_angles.size() - block_length];
    // One long step crosses the samples that nobody asked for.
    const float kept = std::pow(d_memory, static_cast<float>(std::abs(first - d_latest_at)));
    float angle = angles[0] = kept * d_latest + fresh(kept) * draws[0];
    const float memory = d_memory;
    const float scale = fresh(memory);
    for (int64_t i = 1; i < block_length; ++i) {
        angle = angles[i] = memory * angle + scale * draws[i];
    }
    d_latest = angle;
    d_latest_at = first + block_length - 1;
}

void PhaseNoise::apply(int64_t first, Sample* samples, size_t count)
{
    if (d_rms == 0) {
        return;
    }
    const int64_t start = first - first % block_length;
    const auto held = static_cast<int64_t>(d_angles.size());
    const int64_t stale = start < d_first ? held : std::min(start - d_first, held);
    d_angles.erase(d_angles.begin(), d_angles.begin() + stale);
    d_first = start;
    while (d_angles.size() < first - start + count) {
        draw_block();
    }
    turn_each(samples, count, d_angles.data() + (first - start));
}

} // namespace gr::coopnet::air

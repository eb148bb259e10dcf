// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_locator.h"

#include <gnuradio/coopnet/radio/burst_modulator.h>

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

using Profile = std::array<float, 2 * SlotLocator::reach + 1>;

/// A stream's peak counts if it is this far above its mean. Noise gets there once in 10,000 slots.
constexpr float prominence = 15;

struct Peak {
    int delay;
    float power;
    bool clear;
};

/// The middle of the paths around the strongest.
Peak peak_of(const Profile& profile)
{
    const float* top = std::max_element(profile.begin(), profile.end());
    const float mean =
        std::accumulate(profile.begin(), profile.end(), 0.F) / static_cast<float>(profile.size());
    const auto strong = [floor = std::min(std::max(*top / 10, 8 * mean), *top)](float power) {
        return power >= floor;
    };
    const ptrdiff_t near = ofdm::prefix / 2;
    const float* first = std::find_if(top - std::min(near, top - profile.begin()), top, strong);
    const float* last = top + std::min(near, profile.end() - 1 - top);
    while (last > top && !strong(*last)) {
        --last;
    }
    const auto middle = static_cast<int>(first - profile.begin() + (last - first) / 2);
    return {middle - int{SlotLocator::reach}, *top, *top > prominence * mean};
}

} // namespace

SlotLocator::SlotLocator(const BurstLayout& layout)
{
    BurstModulator modulator;
    for (size_t stream = 0; stream < layout.streams(); ++stream) {
        const std::vector<Sample> head = modulator.modulate(layout, stream, {}, nullptr);
        std::fill_n(d_forward.in, block, 0);
        std::copy_n(head.begin(), layout.training_rows() * ofdm::row_samples, d_forward.in);
        d_forward.run();
        d_filters.emplace_back(d_forward.out, d_forward.out + block);
    }
}

SlotLocator::Result SlotLocator::locate(const Arrival& arrival)
{
    std::vector<Profile> profiles(d_filters.size());
    std::array<Sample, block> rotation;
    fill_with_turns(rotation.data(), block, 0, -arrival.offset);
    for (const Sample* antenna : arrival.antennas) {
        const Sample* samples = antenna - reach;
        const Sample dc = mean_of(samples, block);
        for (size_t i = 0; i < block; ++i) {
            d_forward.in[i] = times(samples[i] - dc, rotation[i]) / float{block};
        }
        d_forward.run();
        for (size_t stream = 0; stream < profiles.size(); ++stream) {
            volk_32fc_x2_multiply_conjugate_32fc(d_inverse.in, d_forward.out,
                                                 d_filters[stream].data(), block);
            d_inverse.run();
            for (size_t lag = 0; lag < profiles[stream].size(); ++lag) {
                profiles[stream][lag] += std::norm(d_inverse.out[lag]);
            }
        }
    }

    std::vector<Peak> peaks(profiles.size());
    std::transform(profiles.begin(), profiles.end(), peaks.begin(), peak_of);
    const auto weaker = [](const Peak& a, const Peak& b) { return a.power < b.power; };
    const int strongest = std::max_element(peaks.begin(), peaks.end(), weaker)->delay;
    int earliest = strongest;
    int latest = strongest;
    std::vector<int> delays;
    for (const Peak& peak : peaks) {
        delays.push_back(peak.clear ? peak.delay : strongest);
        // One that is further off cannot share the prefix, and must not spoil it for the rest.
        if (std::abs(delays.back() - strongest) < int{ofdm::prefix}) {
            earliest = std::min(earliest, delays.back());
            latest = std::max(latest, delays.back());
        }
    }
    return {earliest + (latest - earliest) / 2, delays};
}

} // namespace gr::coopnet

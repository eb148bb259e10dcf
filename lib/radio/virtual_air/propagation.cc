// SPDX-License-Identifier: GPL-3.0-or-later
#include "propagation.h"

#include "loops.h"

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>

#include <algorithm>
#include <optional>

namespace gr::coopnet::air {
namespace {

/// How much of its own transmission a device hears.
constexpr float crosstalk = 0.03F;

/// A windowed sinc, flat over the middle 85 % of the band.
float interpolator(double time)
{
    constexpr int steps = 512; // per sample; straight lines between them are good to -110 dB
    static const std::vector<float> table = [] {
        std::vector<float> values(interpolation_reach * steps + 1, 1);
        for (size_t i = 1; i < values.size(); ++i) {
            const double x = M_PI * static_cast<double>(i) / steps;
            const double angle = x / interpolation_reach;
            const double window = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
            values[i] = static_cast<float>(std::sin(x) / x * window);
        }
        return values;
    }();
    if (std::abs(time) >= interpolation_reach) {
        return 0;
    }
    const double place = std::abs(time) * steps;
    const auto below = static_cast<size_t>(place);
    const auto share = static_cast<float>(place - static_cast<double>(below));
    return table[below] + share * (table[below + 1] - table[below]);
}

/// Fills `out` with part of a track, each burst times its `fade`. False if all of it is silent.
template <class Fade>
bool gather(const Track& track, int64_t first, size_t count, std::vector<Sample>& out, Fade fade)
{
    std::optional<uint32_t> faded;
    Sample gain;
    const int64_t end = first + static_cast<int64_t>(count);
    for (int64_t sample = std::max<int64_t>(first, 0); sample < end;) {
        const int64_t number = sample / Track::page_length;
        const int64_t page_end = std::min(end, (number + 1) * Track::page_length);
        if (const auto [page, burst] = track.page(number); page != nullptr) {
            if (!faded) {
                out.resize(count);
                fill_with(0, count, out.data());
            }
            if (faded != burst) {
                faded = burst;
                gain = fade(burst);
            }
            add_scaled(gain, page + sample % Track::page_length, page_end - sample,
                       &out[sample - first]);
        }
        sample = page_end;
    }
    return faded.has_value();
}

} // namespace

Propagation::Propagation(const SharedAir& air, const Settings& settings)
    : d_air(air), d_settings(settings), d_arrived(SampleRange::longest),
      d_gains(SampleRange::longest)
{
}

/// Both directions of a link share these gains.
void Propagation::move_with_doppler(const Link& link, const SampleRange& range)
{
    const uint64_t ours = d_settings.node * max_channels + link.channel;
    const uint64_t theirs = link.sender * max_channels + link.sender_channel;
    const uint64_t pair = std::min(ours, theirs) << 32 | std::max(ours, theirs);
    d_settings.fading->track(threefry(~d_settings.seed, pair), static_cast<uint64_t>(range.first),
                             range.count, d_gains.data());
    multiply(d_arrived.data(), range.count, d_gains.data());
}

bool Propagation::add_link(size_t index, const SampleRange& range, Sample* out)
{
    const Link& link = d_settings.links[index];
    const NodeState& sender = d_air.node_state(link.sender);
    const double ratio = (1 + sender.clock_error) / (1 + range.clock_error);
    // In cycles per sample of the receiver.
    const double offset = (sender.tx_frequency * ratio - range.frequency) / d_settings.rate;
    if (std::abs(offset) > 0.5) {
        return false;
    }
    const double middle = static_cast<double>(range.count) / 2;
    const double sent_at = (static_cast<double>(range.first) + middle) * ratio - middle;
    const auto [nearest, farthest] = std::minmax_element(
        link.paths.begin(), link.paths.end(), [](auto a, auto b) { return a.delay < b.delay; });
    const int64_t first = std::llround(sent_at - farthest->delay) - interpolation_reach;
    const size_t taps =
        std::lround(farthest->delay - nearest->delay) + 2L * interpolation_reach + 2;

    const bool moves = link.fading && d_settings.fading->doppler() > 0;
    const auto fade = [&](uint32_t burst) {
        if (!link.fades.empty()) {
            return link.fades[burst % link.fades.size()];
        }
        const uint64_t seed =
            threefry(threefry(d_settings.seed, d_settings.node), max_channels + index);
        return link.fading && !moves ? d_settings.fading->gains(seed, burst, 1, 1)[0] : 1;
    };
    if (!gather(sender.tracks[link.sender_channel], first, range.count + taps, d_sent, fade)) {
        return false;
    }
    d_taps.assign(taps, 0);
    for (const Path& path : link.paths) {
        for (size_t tap = 0; tap < taps; ++tap) {
            const auto sample = static_cast<double>(first + static_cast<int64_t>(tap));
            d_taps[tap] += path.gain * interpolator(sent_at - path.delay - sample);
        }
    }
    filter(d_sent.data(), range.count, d_taps, d_arrived.data());
    if (moves) {
        move_with_doppler(link, range);
    }
    add_shifted(d_arrived.data(), range.count, offset, range.first, out);
    return true;
}

/// Half duplex: while a channel sends, it hears only itself.
bool Propagation::deafen(size_t channel, const SampleRange& range, Sample* out)
{
    const Track& own = d_air.node_state(d_settings.node).tracks[channel];
    if (!gather(own, range.first, range.count, d_sent, [](uint32_t) { return crosstalk; })) {
        return false;
    }
    for (size_t i = 0; i < range.count; ++i) {
        out[i] = d_sent[i] == Sample() ? out[i] : d_sent[i];
    }
    return true;
}

bool Propagation::hear(size_t channel, const SampleRange& range, Sample* out)
{
    fill_with(0, range.count, out);
    bool heard = false;
    for (size_t index = 0; index < d_settings.links.size(); ++index) {
        if (d_settings.links[index].channel == channel && add_link(index, range, out)) {
            heard = true;
        }
    }
    return deafen(channel, range, out) || heard;
}

} // namespace gr::coopnet::air

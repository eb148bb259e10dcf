// SPDX-License-Identifier: GPL-3.0-or-later
#include "propagation.h"

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>

#include <volk/volk.h>

#include <algorithm>

namespace gr::coopnet::air {
namespace {

constexpr double pi = 3.141592653589793;
/// How much of its own transmission a device hears.
constexpr float leakage = 0.03F;

Sample turn(double cycles) { return Sample(std::polar(1.0, 2 * pi * std::fmod(cycles, 1.0))); }

/// A windowed sinc, flat over the middle 85 % of the band.
float interpolator(double time)
{
    if (std::abs(time) >= interpolation_reach) {
        return 0;
    }
    const double sinc = time == 0 ? 1 : std::sin(pi * time) / (pi * time);
    const double angle = pi * time / interpolation_reach;
    return static_cast<float>(sinc * (0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle)));
}

/// Copies part of a track, each burst times its `fade`. False if all of it is silent.
template <class Fade>
bool gather(const Track& track, int64_t first, std::vector<Sample>& out, Fade fade)
{
    bool heard = false;
    const int64_t end = first + static_cast<int64_t>(out.size());
    for (int64_t sample = std::max<int64_t>(first, 0); sample < end;) {
        const int64_t number = sample / Track::page_length;
        const int64_t page_end = std::min(end, (number + 1) * Track::page_length);
        if (const auto [page, burst] = track.page(number); page != nullptr) {
            heard = true;
            const Sample gain = fade(burst);
            for (; sample < page_end; ++sample) {
                out[sample - first] = gain * page[sample % Track::page_length];
            }
        }
        sample = page_end;
    }
    return heard;
}

/// The gain of each sample under a Doppler shift, which both directions share. Else ones.
std::vector<Sample> moving_gains(const Settings& settings, const Link& link,
                                 const SampleRange& range)
{
    std::vector<Sample> gains(range.count, 1);
    if (link.fading && settings.fading->doppler() > 0) {
        const uint64_t ours = settings.node * max_channels + link.channel;
        const uint64_t theirs = link.sender * max_channels + link.sender_channel;
        const uint64_t pair = std::min(ours, theirs) << 32 | std::max(ours, theirs);
        settings.fading->track(threefry(~settings.seed, pair), static_cast<uint64_t>(range.first),
                               range.count, gains.data());
    }
    return gains;
}

void add_link(const NodeState& sender, const Link& link, uint64_t seed, const SampleRange& range,
              const Settings& settings, Sample* out)
{
    // In cycles per sample of the receiver.
    const double offset =
        (sender.tx_frequency * (1 + sender.clock_error) / (1 + range.clock_error) -
         range.frequency) /
        settings.rate;
    if (std::abs(offset) > 0.5) {
        return;
    }
    // The clocks slip too little within a range to need more than one filter.
    const double middle = static_cast<double>(range.count) / 2;
    const double ratio = (1 + sender.clock_error) / (1 + range.clock_error);
    const double sent_at = (static_cast<double>(range.first) + middle) * ratio - middle;
    const auto [nearest, farthest] = std::minmax_element(
        link.paths.begin(), link.paths.end(), [](auto a, auto b) { return a.delay < b.delay; });
    const int64_t first = std::llround(sent_at - farthest->delay) - interpolation_reach;
    const size_t taps =
        std::lround(farthest->delay - nearest->delay) + 2L * interpolation_reach + 2;

    std::vector<Sample> sent(range.count + taps);
    const auto fade = [&](uint32_t burst) {
        if (!link.fades.empty()) {
            return link.fades[burst % link.fades.size()];
        }
        const bool per_burst = link.fading && settings.fading->doppler() == 0;
        return per_burst ? settings.fading->gains(seed, burst, 1, 1)[0] : 1;
    };
    if (!gather(sender.tracks[link.sender_channel], first, sent, fade)) {
        return;
    }
    std::vector<Sample> filter(taps);
    for (const Path& path : link.paths) {
        for (size_t tap = 0; tap < taps; ++tap) {
            const auto sample = static_cast<double>(first + static_cast<int64_t>(tap));
            filter[tap] += path.gain * interpolator(sent_at - path.delay - sample);
        }
    }
    const std::vector<Sample> moving = moving_gains(settings, link, range);
    Sample rotation = turn(offset * static_cast<double>(range.first));
    const Sample step = turn(offset);
    for (size_t i = 0; i < range.count; ++i, rotation *= step) {
        Sample value;
        volk_32fc_x2_dot_prod_32fc(&value, &sent[i], filter.data(), taps);
        out[i] += rotation * value * moving[i];
    }
}

/// Half duplex: while a channel sends, it hears only itself.
void deafen(const Track& own, const SampleRange& range, Sample* out)
{
    std::vector<Sample> sent(range.count);
    if (gather(own, range.first, sent, [](uint32_t) { return Sample(leakage); })) {
        for (size_t i = 0; i < range.count; ++i) {
            out[i] = sent[i] == Sample() ? out[i] : sent[i];
        }
    }
}

void apply_mishaps(const std::vector<Mishap>& mishaps, const SampleRange& range, Sample* out)
{
    const auto index = [&](double air_time) {
        const double sample = air_time * (1 + range.clock_error);
        return static_cast<size_t>(std::clamp(sample - static_cast<double>(range.first), 0.0,
                                              static_cast<double>(range.count)));
    };
    for (const Mishap& mishap : mishaps) {
        for (size_t i = index(mishap.begin), end = index(mishap.end); i < end; ++i) {
            out[i] *= mishap.kind == Mishap::Kind::gain ? mishap.amount : 1;
            out[i] += mishap.kind == Mishap::Kind::dc ? mishap.amount : 0;
        }
    }
}

} // namespace

void render(const SharedAir& air, const Settings& settings, const SampleRange& range,
            std::vector<std::vector<Sample>>& channels)
{
    const uint64_t node_seed = threefry(settings.seed, settings.node);
    std::vector<Sample> heard(range.count);
    for (size_t channel = 0; channel < channels.size(); ++channel) {
        std::fill(heard.begin(), heard.end(), 0);
        for (size_t index = 0; index < settings.links.size(); ++index) {
            if (const Link& link = settings.links[index]; link.channel == channel) {
                add_link(air.node_state(link.sender), link,
                         threefry(node_seed, max_channels + index), range, settings, heard.data());
            }
        }
        deafen(air.node_state(settings.node).tracks[channel], range, heard.data());

        std::vector<Sample>& out = channels[channel];
        out.resize(range.count);
        pass_through_channel(threefry(node_seed, channel), range.first, 0, heard.data(),
                             range.count, out.data());
        for (size_t i = 0; i < range.count; ++i) {
            out[i] = heard[i] + settings.noise * out[i];
        }
        apply_mishaps(settings.mishaps, range, out.data());
        std::transform(out.begin(), out.end(), out.begin(), full_scale);
    }
}

} // namespace gr::coopnet::air

// SPDX-License-Identifier: GPL-3.0-or-later
#include "receive_chain.h"

#include "loops.h"

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>

#include <algorithm>

namespace gr::coopnet::air {
namespace {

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

ReceiveChain::ReceiveChain(const SharedAir& air, const Settings& settings)
    : d_air(air), d_settings(settings), d_seed(threefry(settings.seed, settings.node)),
      d_propagation(air, settings), d_front_end(settings, threefry(d_seed, ~uint64_t{0})),
      d_noise(SampleRange::longest)
{
}

void ReceiveChain::render_piece(const Tuning& tuning, size_t channel, const SampleRange& range,
                                Sample* out)
{
    if (d_propagation.hear(channel, range, out)) {
        d_front_end.jitter(range.first, out, range.count);
    }
    pass_through_channel(threefry(d_seed, channel), range.first, 0, out, range.count,
                         d_noise.data());
    add_scaled(d_settings.noise, d_noise.data(), range.count, out);
    d_front_end.receive(tuning, channel, range.first, out, range.count);
    apply_mishaps(d_settings.mishaps, range, out);
    convert(out, range.count, d_settings.hardware.converter_bits);
}

void ReceiveChain::render(const Tuning& tuning, int64_t first,
                          std::vector<std::vector<Sample>>& packets)
{
    const double clock_error = d_air.node_state(d_settings.node).clock_error;
    const size_t length = packets.front().size();
    for (size_t at = 0; at < length; at += SampleRange::longest) {
        const SampleRange range{first + static_cast<int64_t>(at),
                                std::min(SampleRange::longest, length - at), clock_error,
                                tuning.frequency};
        for (size_t channel = 0; channel < packets.size(); ++channel) {
            render_piece(tuning, channel, range, &packets[channel][at]);
        }
    }
}

} // namespace gr::coopnet::air

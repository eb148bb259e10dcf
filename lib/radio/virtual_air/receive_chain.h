// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "front_end.h"
#include "propagation.h"

namespace gr::coopnet::air {

/// From the air to a device's converters: propagation, noise, the front end and any mishaps.
class ReceiveChain
{
public:
    ReceiveChain(const SharedAir& air, const Settings& settings);

    /// Fills each channel's packet with the samples from number `first` on.
    void render(const Tuning& tuning, int64_t first, std::vector<std::vector<Sample>>& packets);

private:
    void render_piece(const Tuning& tuning, size_t channel, const SampleRange& range, Sample* out);

    const SharedAir& d_air;
    const Settings& d_settings;
    uint64_t d_seed;
    Propagation d_propagation;
    FrontEnd d_front_end;
    std::vector<Sample> d_noise;
};

} // namespace gr::coopnet::air

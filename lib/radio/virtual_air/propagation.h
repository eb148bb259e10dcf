// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "shared_air.h"

namespace gr::coopnet::air {

/// The interpolator reads this many samples beyond the time that it is asked for.
inline constexpr int interpolation_reach = 16;

/// A run of one receiver's samples.
struct SampleRange {
    /// The clocks slip too little within so many to need more than one filter.
    static constexpr size_t longest = 2000;

    int64_t first;
    size_t count;
    double clock_error;
    double frequency;
};

/// What reaches one device's antennas of all that is sent.
class Propagation
{
public:
    Propagation(const SharedAir& air, const Settings& settings);

    /// Writes what a channel hears, without noise. False if that is nothing.
    bool hear(size_t channel, const SampleRange& range, Sample* out);

private:
    bool add_link(size_t index, const SampleRange& range, Sample* out);
    void move_with_doppler(const Link& link, const SampleRange& range);
    bool deafen(size_t channel, const SampleRange& range, Sample* out);

    const SharedAir& d_air;
    const Settings& d_settings;
    std::vector<Sample> d_sent;
    std::vector<Sample> d_taps;
    std::vector<Sample> d_arrived;
    std::vector<Sample> d_gains;
};

} // namespace gr::coopnet::air

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "shared_air.h"

#include <algorithm>

namespace gr::coopnet::air {

/// The interpolator reads this many samples beyond the time that it is asked for.
inline constexpr int interpolation_reach = 16;

/// What a converter makes of a value.
inline Sample full_scale(Sample value)
{
    return {std::clamp(value.real(), -1.F, 1.F), std::clamp(value.imag(), -1.F, 1.F)};
}

/// A run of one receiver's samples.
struct SampleRange {
    int64_t first;
    size_t count;
    double clock_error;
    double frequency;
};

/// Writes what each channel's converter gives for that range.
void render(const SharedAir& air, const Settings& settings, const SampleRange& range,
            std::vector<std::vector<Sample>>& channels);

} // namespace gr::coopnet::air

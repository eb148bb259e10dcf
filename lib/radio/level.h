// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_layout.h>

// Samples against a converter's full scale, which is 1 in each part.
namespace gr::coopnet {

/// To just short of it, beyond which UHD's conversion to integers may wrap.
void limit_to_full_scale(Sample* samples, size_t count);

/// Makes 0 of samples that are not finite, or so large that their power could overflow.
void erase_wild(Sample* samples, size_t count);

struct Level {
    /// The mean power.
    float power;
    /// The share of the real and imaginary parts that are at full scale.
    float clipped;
};

Level level_of(const Sample* samples, size_t count);

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::coopnet {

/// A soft value with NaN as 0, and no magnitude above `limit`.
inline float limited_llr(float llr, float limit)
{
    // Selections without branches, which the compiler vectorises.
    const float number = llr == llr ? llr : 0; // NOLINT(misc-redundant-expression)
    const float low = number < limit ? number : limit;
    return low > -limit ? low : -limit;
}

inline void copy_limited(const float* llr, size_t count, float limit, float* limited)
{
    for (size_t index = 0; index < count; ++index) {
        limited[index] = limited_llr(llr[index], limit);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::coopnet {

/// Copies soft values, with NaN as 0 and no magnitude above `limit`.
inline void copy_limited(const float* llr, size_t count, float limit, float* limited)
{
    for (size_t index = 0; index < count; ++index) {
        // Selections without branches, which the compiler vectorises.
        const float value = llr[index];
        const float number = value == value ? value : 0; // NOLINT(misc-redundant-expression)
        const float low = number < limit ? number : limit;
        limited[index] = low > -limit ? low : -limit;
    }
}

} // namespace gr::coopnet

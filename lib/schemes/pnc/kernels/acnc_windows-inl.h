// SPDX-License-Identifier: GPL-3.0-or-later
// The order in which the ACNC decoder visits the accumulator's steps.

// Highway includes this file once per instruction set.
#if defined(COOPNET_ACNC_WINDOWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_ACNC_WINDOWS_INL_H
#undef COOPNET_ACNC_WINDOWS_INL_H
#else
#define COOPNET_ACNC_WINDOWS_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// One iteration. Both recursions cover a window while it is in the first-level cache. The backward
/// one takes turns with the next window's forward one, so that each runs while the other waits for
/// its last result.
///
/// `sweep.forward(step, slot)` leaves what `sweep.backward(step, slot)` needs in one of 2 * window
/// slots. A window's backward recursion starts with `enter(edge)`, from what the next window gave
/// to `leave(edge)` in the iteration before.
template <size_t window, class Sweep>
HWY_INLINE void sweep_windows(Sweep& sweep, size_t steps)
{
    constexpr size_t slots = 2 * window;
    size_t ahead = 0;
    for (; ahead < std::min(window, steps); ++ahead) {
        sweep.forward(ahead, ahead);
    }
    for (size_t first = 0; first < steps; first += window) {
        size_t behind = ahead;
        sweep.enter(first / window + 1);
        for (const size_t end = std::min(ahead + window, steps); ahead < end; ++ahead) {
            sweep.forward(ahead, ahead % slots);
            --behind;
            sweep.backward(behind, behind % slots);
        }
        while (behind-- > first) {
            sweep.backward(behind, behind % slots);
        }
        sweep.leave(first / window);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

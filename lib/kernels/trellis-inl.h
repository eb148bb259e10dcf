// SPDX-License-Identifier: GPL-3.0-or-later
// Costs on a convolutional code's trellis. A branch pays the magnitude of each soft value that it
// contradicts. So no cost is negative, and a huge value that a path agrees with takes no precision.

// Highway includes this file once per instruction set.
#if defined(COOPNET_TRELLIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_TRELLIS_INL_H
#undef COOPNET_TRELLIS_INL_H
#else
#define COOPNET_TRELLIS_INL_H
#endif

#include "lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Fills `costs` with a row for each label, from the rows at `llr` of the outputs that are `sent`.
/// Returns the rows that follow those. NaN costs nothing, and no value more than `limit`.
template <class D>
HWY_INLINE const float* branch_costs(D d, size_t outputs, uint8_t sent, const float* llr,
                                     float limit, float* HWY_RESTRICT costs)
{
    const size_t lanes = hn::Lanes(d);
    const auto if_positive = [&](hn::Vec<D> value) HWY_ATTR {
        return hn::IfThenElseZero(hn::Gt(value, hn::Zero(d)), hn::Min(value, hn::Set(d, limit)));
    };
    for (size_t output = 0; output < outputs; ++output) {
        auto value = hn::Zero(d);
        if ((sent >> output & 1) != 0) {
            value = hn::LoadU(d, llr);
            llr += lanes;
        }
        const auto of_zero = if_positive(value);
        const auto of_one = if_positive(hn::Neg(value));
        float* upper = costs + (lanes << output);
        for (size_t row = 0; row < lanes << output; row += lanes) {
            const auto so_far = output == 0 ? hn::Zero(d) : hn::Load(d, costs + row);
            hn::Store(hn::Add(so_far, of_zero), d, costs + row);
            hn::Store(hn::Add(so_far, of_one), d, upper + row);
        }
    }
    return llr;
}

/// Takes the least of the states' costs off them all, before their growth loses precision.
template <class D>
HWY_INLINE void normalise(D d, size_t states, float* costs)
{
    const size_t lanes = hn::Lanes(d);
    auto least = hn::Load(d, costs);
    for (size_t state = 1; state < states; ++state) {
        least = hn::Min(least, hn::Load(d, costs + state * lanes));
    }
    for (float* row = costs; row < costs + states * lanes; row += lanes) {
        hn::Store(hn::Sub(hn::Load(d, row), least), d, row);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

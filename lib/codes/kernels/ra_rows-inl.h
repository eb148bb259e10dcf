// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of type W that span one or more short rows of type D, for batches too small to fill them.

// Highway includes this file once per instruction set.
#if defined(COOPNET_RA_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_RA_ROWS_INL_H
#undef COOPNET_RA_ROWS_INL_H
#else
#define COOPNET_RA_ROWS_INL_H
#endif

#include "base/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// A view of a LaneArray<D>. Held by value in a loop, it keeps its pointer in a register; a
/// member would be read again after each vector store, which may alias anything.
template <class D, class W>
class WideRows
{
public:
    static constexpr size_t lanes = hn::MaxLanes(D());
    static constexpr size_t span = hn::MaxLanes(W()) / lanes;

    explicit WideRows(hn::TFromD<D>* data) : d_data(data) {}

    HWY_INLINE hn::Vec<W> get(size_t first) const { return hn::LoadU(W(), d_data + first * lanes); }
    HWY_INLINE void set(size_t first, hn::Vec<W> v) const
    {
        hn::StoreU(v, W(), d_data + first * lanes);
    }

    HWY_INLINE hn::Vec<W> gather(const uint32_t* rows) const
    {
        if constexpr (span == 1) {
            return get(*rows);
        } else {
#if HWY_TARGET != HWY_SCALAR // which has no halves
            const WideRows<D, hn::Half<W>> half(d_data);
            return hn::Combine(W(), half.gather(rows + span / 2), half.gather(rows));
#endif
        }
    }

    HWY_INLINE void prefetch(const uint32_t* rows) const
    {
        for (size_t row = 0; row < span; ++row) {
            hwy::Prefetch(d_data + rows[row] * lanes);
        }
    }

    /// Sets each row, or adds to it. A row may be named twice.
    template <bool add>
    HWY_INLINE void scatter(const uint32_t* rows, hn::Vec<W> v) const
    {
        if constexpr (span == 1) {
            set(*rows, add ? hn::Add(get(*rows), v) : v);
        } else {
#if HWY_TARGET != HWY_SCALAR
            const hn::Half<W> dh;
            const WideRows<D, hn::Half<W>> half(d_data);
            half.template scatter<add>(rows, hn::LowerHalf(dh, v));
            half.template scatter<add>(rows + span / 2, hn::UpperHalf(dh, v));
#endif
        }
    }

private:
    hn::TFromD<D>* d_data;
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

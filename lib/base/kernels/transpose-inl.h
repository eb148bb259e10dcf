// SPDX-License-Identifier: GPL-3.0-or-later
// Moves 32-bit items between frames that lie one after another, and frames that lie one per lane.

// Highway includes this file once per instruction set.
#if defined(COOPNET_TRANSPOSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_TRANSPOSE_INL_H
#undef COOPNET_TRANSPOSE_INL_H
#else
#define COOPNET_TRANSPOSE_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// out[column][row] = in[row][column]. A stride is the distance between two of its array's rows.
template <class T>
HWY_INLINE void transpose(const T* in, size_t in_stride, size_t rows, size_t columns, T* out,
                          size_t out_stride)
{
    size_t whole_rows = 0;
    size_t whole_columns = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::FixedTag<T, 4> d;
    whole_rows = rows / 4 * 4;
    whole_columns = columns / 4 * 4;
    for (size_t row = 0; row < whole_rows; row += 4) {
        for (size_t column = 0; column < whole_columns; column += 4) {
            const T* from = in + row * in_stride + column;
            T* to = out + column * out_stride + row;
            const auto a = hn::LoadU(d, from);
            const auto b = hn::LoadU(d, from + in_stride);
            const auto c = hn::LoadU(d, from + 2 * in_stride);
            const auto e = hn::LoadU(d, from + 3 * in_stride);
            const auto low_ac = hn::InterleaveLower(d, a, c);
            const auto low_be = hn::InterleaveLower(d, b, e);
            const auto high_ac = hn::InterleaveUpper(d, a, c);
            const auto high_be = hn::InterleaveUpper(d, b, e);
            hn::StoreU(hn::InterleaveLower(d, low_ac, low_be), d, to);
            hn::StoreU(hn::InterleaveUpper(d, low_ac, low_be), d, to + out_stride);
            hn::StoreU(hn::InterleaveLower(d, high_ac, high_be), d, to + 2 * out_stride);
            hn::StoreU(hn::InterleaveUpper(d, high_ac, high_be), d, to + 3 * out_stride);
        }
    }
#endif
    for (size_t row = 0; row < rows; ++row) {
        for (size_t column = row < whole_rows ? whole_columns : 0; column < columns; ++column) {
            out[column * out_stride + row] = in[row * in_stride + column];
        }
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/field_matrix.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/field_matrix.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class D>
HWY_INLINE hn::Vec<D> look_up(D d, const uint8_t* table, const uint8_t* nibbles)
{
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(d, table[*nibbles]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(d, table), hn::LoadU(d, nibbles));
#endif
}

/// `sizes` are the columns and their room, and the first row, the end and the stride.
void combine_nibbles(const uint8_t* nibbles, const uint8_t* products, const uint8_t* factors,
                     const std::array<size_t, 5>& sizes, uint8_t* product)
{
    const auto [columns, width, first, end, stride] = sizes;
    const hn::CappedTag<uint8_t, FieldMatrix::block> d;
    for (size_t column = 0; column < columns; column += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        for (size_t row = first; row < end; row += stride) {
            const uint8_t* table = products + size_t{32} * factors[row];
            const uint8_t* low = nibbles + 2 * row * width + column;
            sum = hn::Xor3(sum, look_up(d, table, low), look_up(d, table + 16, low + width));
        }
        hn::StoreU(sum, d, product + column);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(combine_nibbles);

FieldMatrix::FieldMatrix(const GaloisField& field, const std::vector<uint8_t>& entries,
                         size_t columns)
    : d_columns(columns), d_width((columns + block - 1) / block * block),
      d_nibbles(2 * entries.size() / columns * d_width)
{
    select_simd();
    for (size_t index = 0; index < entries.size(); ++index) {
        uint8_t* low = &d_nibbles[2 * (index / columns) * d_width + index % columns];
        low[0] = entries[index] % 16;
        low[d_width] = entries[index] / 16;
    }
    for (size_t factor = 0; factor <= GaloisField::max_order; ++factor) {
        const uint8_t* multiples = field.multiples(static_cast<uint8_t>(factor));
        for (size_t index = 0; index < 32; ++index) {
            d_products.push_back(multiples[index < 16 ? index : index % 16 * 16]);
        }
    }
}

void FieldMatrix::combine_rows(const uint8_t* factors, size_t first, size_t end, size_t stride,
                               uint8_t* product) const
{
    const auto combine = HWY_DYNAMIC_DISPATCH(combine_nibbles);
    combine(d_nibbles.data(), d_products.data(), factors, {d_columns, d_width, first, end, stride},
            product);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/kernels/soft_xor.h>

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/soft_xor.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// exp(-x) - 1 for x of 0 or more, to the last bits however small it is.
template <class D>
HWY_INLINE hn::Vec<D> expm1_negative(D d, hn::Vec<D> x)
{
    const hn::RebindToSigned<D> di;
    const auto rounder = hn::Set(d, 0x1.8p23F);
    const auto limited = hn::Min(x, hn::Set(d, 20.F));
    const auto rounded = hn::Sub(rounder, hn::Mul(limited, hn::Set(d, 1.44269504F)));
    const auto rest = hn::Sub(hn::Mul(hn::Sub(rounder, rounded), hn::Set(d, 0.69314718F)), limited);
    const auto series = polynomial(d, rest, 1.F, 1.F / 2, 1.F / 6, 1.F / 24, 1.F / 120, 1.F / 720);
    const auto one = hn::Set(d, 1.F);
    const auto power =
        hn::BitCast(d, hn::Add(hn::BitCast(di, one), hn::ShiftLeft<23>(hn::BitCast(di, rounded))));
    return hn::Add(hn::Mul(hn::Mul(power, rest), series), hn::Sub(power, one));
}

/// The exact rule on magnitudes is low + ln((1 + exp(-high - low)) / (1 + exp(low - high))).
/// This is exp(low - high).
template <class D>
HWY_INLINE hn::Vec<D> gap_ratio(D d, hn::Vec<D> low, hn::Vec<D> high)
{
    const auto gap =
        hn::IfThenZeroElse(hn::Eq(low, high), hn::Sub(high, low)); // even for infinities
    return hn::Add(expm1_negative(d, gap), hn::Set(d, 1.F));
}

/// The logarithm is 2 atanh(z), with this z from -1/3 to 0.
template <class D>
HWY_INLINE hn::Vec<D> atanh_argument(D d, hn::Vec<D> r, hn::Vec<D> low)
{
    const auto ru = hn::Mul(r, expm1_negative(d, hn::Add(low, low)));
    return hn::Div(ru, hn::Add(hn::Add(hn::Add(r, r), hn::Set(d, 2.F)), ru));
}

template <class D>
HWY_INLINE hn::Vec<D> exact_magnitude(D d, hn::Vec<D> z, hn::Vec<D> low, hn::Vec<D> high)
{
    const auto log =
        hn::Mul(z, polynomial(d, hn::Mul(z, z), 2.F, 2.F / 3, 2.F / 5, 2.F / 7, 2.F / 9, 2.F / 11));
    // Near 0 those two terms would cancel.
    const auto is_faint = hn::Lt(high, hn::Set(d, 0.1F));
    if (hn::AllFalse(d, is_faint)) {
        return hn::Add(low, log);
    }
    const auto squares = hn::Add(hn::Mul(low, low), hn::Mul(high, high));
    const auto faint = hn::Mul(hn::Mul(low, high), polynomial(d, squares, 0.5F, -1.F / 24));
    return hn::IfThenElse(is_faint, faint, hn::Add(low, log));
}

constexpr size_t xor_tile = 256;

/// Whole vectors, up to a tile. Each stage has a loop of its own, because the processor overlaps
/// short iterations but waits through long ones.
template <XorRule rule, class D>
HWY_INLINE void soft_xor_tile(D d, const float* first, const float* second, size_t count,
                              float* out)
{
    HWY_ALIGN std::array<float, xor_tile> lows;
    HWY_ALIGN std::array<float, xor_tile> stage;
    for (size_t i = 0; rule == XorRule::exact && i < count; i += hn::Lanes(d)) {
        const auto a = hn::Abs(hn::LoadU(d, first + i));
        const auto b = hn::Abs(hn::LoadU(d, second + i));
        hn::Store(hn::Min(a, b), d, &lows[i]);
        hn::Store(gap_ratio(d, hn::Min(a, b), hn::Max(a, b)), d, &stage[i]);
    }
    for (size_t i = 0; rule == XorRule::exact && i < count; i += hn::Lanes(d)) {
        hn::Store(atanh_argument(d, hn::Load(d, &stage[i]), hn::Load(d, &lows[i])), d, &stage[i]);
    }
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto a = hn::LoadU(d, first + i);
        const auto b = hn::LoadU(d, second + i);
        const auto known =
            hn::And(hn::Gt(hn::Abs(a), hn::Zero(d)), hn::Gt(hn::Abs(b), hn::Zero(d)));
        auto magnitude = rule == XorRule::hard ? hn::Set(d, 1.F) : hn::Min(hn::Abs(a), hn::Abs(b));
        if constexpr (rule == XorRule::exact) {
            const auto high = hn::Max(hn::Abs(a), hn::Abs(b));
            magnitude = exact_magnitude(d, hn::Load(d, &stage[i]), magnitude, high);
        }
        const auto result = hn::CopySign(magnitude, hn::Neg(hn::Xor(a, b)));
        hn::StoreU(hn::IfThenElseZero(known, result), d, out + i);
    }
}

template <XorRule rule>
void soft_xor_by(const float* a, const float* b, size_t count, float* out)
{
    const hn::ScalableTag<float> d;
    const size_t whole = count / hn::Lanes(d) * hn::Lanes(d);
    for (size_t i = 0; i < whole; i += xor_tile) {
        soft_xor_tile<rule>(d, a + i, b + i, std::min(xor_tile, whole - i), out + i);
    }
    soft_xor_tile<rule>(hn::CappedTag<float, 1>(), a + whole, b + whole, count - whole,
                        out + whole);
}

void soft_xor_simd(XorRule rule, const float* a, const float* b, size_t count, float* out)
{
    switch (rule) {
    case XorRule::exact:
        return soft_xor_by<XorRule::exact>(a, b, count, out);
    case XorRule::min:
        return soft_xor_by<XorRule::min>(a, b, count, out);
    case XorRule::hard:
        return soft_xor_by<XorRule::hard>(a, b, count, out);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(soft_xor_simd);

XorRule xor_rule_named(const std::string& name)
{
    select_simd();
    return static_cast<XorRule>(require_choice("rule", name, {"exact", "min", "hard"}));
}

void soft_xor(XorRule rule, const float* a, const float* b, size_t count, float* out)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(soft_xor_simd)(rule, a, b, count, out);
}

} // namespace gr::coopnet
#endif

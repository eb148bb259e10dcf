// SPDX-License-Identifier: GPL-3.0-or-later
// Soft values as 16-bit or 8-bit integers, and the two operations that decoders need on them.
// Inside the decoders positive means bit 0, so that a value's sign bit is its hard decision.

// Highway includes this file once per instruction set.
#if defined(COOPNET_FIXED_LLR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_FIXED_LLR_INL_H
#undef COOPNET_FIXED_LLR_INL_H
#else
#define COOPNET_FIXED_LLR_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
constexpr float steps_per_llr = sizeof(T) == 1 ? 5 : 24;
template <class T>
constexpr T channel_limit = sizeof(T) == 1 ? 63 : 1023;

template <class T>
constexpr float to_llr(T value)
{
    return static_cast<float>(-value) * (1 / steps_per_llr<T>);
}

template <class D, class T>
HWY_INLINE void quantise_vector(D df, const float* llr, T* out)
{
    const hn::Rebind<int32_t, D> d32;
    const hn::Rebind<T, D> narrow;
    const auto limit = hn::Set(df, channel_limit<T>);
    auto value = hn::Mul(hn::LoadU(df, llr), hn::Set(df, -steps_per_llr<T>));
    value = hn::IfThenZeroElse(hn::IsNaN(value), value);
    value = hn::Min(hn::Max(value, hn::Neg(limit)), limit);
    // Round by hand, because instruction sets disagree on ties.
    value = hn::Add(value, hn::CopySignToAbs(hn::Set(df, 0.5F), value));
    hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(d32, value)), narrow, out);
}

template <class T>
void quantise(const float* llr, size_t count, T* out)
{
    const hn::ScalableTag<float> df;
    size_t i = 0;
    for (; i + hn::Lanes(df) <= count; i += hn::Lanes(df)) {
        quantise_vector(df, llr + i, out + i);
    }
    for (; i < count; ++i) {
        quantise_vector(hn::CappedTag<float, 1>(), llr + i, out + i);
    }
}

/// The soft XOR, 2 atanh(tanh(a/2) tanh(b/2)), within 0.09. Needs |a| + |b| < 2^15, and never
/// exceeds min(|a|, |b|).
///
/// It is min-sum plus f(|a + b|) - f(|a - b|), with f(x) = ln(1 + exp(-x)). Up to a constant, f is
/// close to the parabola max(86 - x, 0)^2 * 67 / 2^15, which unlike a table needs no gather. The
/// factor is odd so that rounding meets no ties, and treats both signs alike.
template <class D, std::enable_if_t<sizeof(hn::TFromD<D>) == 2, int> = 0>
HWY_INLINE hn::Vec<D> boxplus(D d, hn::Vec<D> a, hn::Vec<D> b)
{
    const hn::RebindToUnsigned<D> du;
    const auto sum = hn::Abs(hn::Add(a, b));
    const auto difference = hn::Abs(hn::Sub(a, b));
    const auto min_sum = hn::ShiftRight<1>(hn::Sub(sum, difference));
    const auto reach = hn::Set(du, 86);
    const auto p = hn::BitCast(d, hn::SaturatedSub(reach, hn::BitCast(du, sum)));
    const auto q = hn::BitCast(d, hn::SaturatedSub(reach, hn::BitCast(du, difference)));
    const auto squares = hn::Mul(hn::Sub(p, q), hn::Add(p, q));
    return hn::Add(min_sum, hn::MulFixedPoint15(squares, hn::Set(d, 67)));
}

/// ln(2 cosh(x/2)) of a byte x, which is (|x| + 2 f(|x|)) / 2.
template <class D>
HWY_INLINE hn::Vec<D> log_cosh(D d, hn::Vec<D> x)
{
    // 2 f, rounded so that the soft XOR errs least.
    alignas(16) static constexpr std::array<uint8_t, 16> twice_f{6, 6, 4, 4, 4, 2, 2, 2,
                                                                 2, 2, 0, 0, 0, 0, 0, 0};
    const hn::RebindToUnsigned<D> du;
    const auto magnitude = hn::BitCast(du, hn::Abs(x));
    const auto index = hn::Min(magnitude, hn::Set(du, twice_f.size() - 1));
#if HWY_TARGET == HWY_SCALAR
    const auto correction = hn::Set(du, twice_f[hn::GetLane(index)]);
#else
    const hn::CappedTag<uint8_t, HWY_MAX(16, hn::MaxLanes(D()))> blocks;
    const auto correction = hn::TableLookupBytes(hn::LoadDup128(blocks, twice_f.data()), index);
#endif
    return hn::BitCast(d, hn::AverageRound(magnitude, correction));
}

/// The same soft XOR on bytes, within 0.17. Neither may be beyond the channel's limit.
template <class D, std::enable_if_t<sizeof(hn::TFromD<D>) == 1, int> = 0>
HWY_INLINE hn::Vec<D> boxplus(D d, hn::Vec<D> a, hn::Vec<D> b)
{
    return hn::Sub(log_cosh(d, hn::Add(a, b)), log_cosh(d, hn::Sub(a, b)));
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// Logarithms and exponentials as plain series without fused multiply-adds. Highway's own round
// differently from one instruction set to the next.

// Highway includes this file once per instruction set.
#if defined(COOPNET_SERIES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_SERIES_INL_H
#undef COOPNET_SERIES_INL_H
#else
#define COOPNET_SERIES_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class D, class... Higher>
HWY_INLINE hn::Vec<D> polynomial(D d, hn::Vec<D> x, float constant, Higher... higher)
{
    if constexpr (sizeof...(higher) == 0) {
        return hn::Set(d, constant);
    } else {
        return hn::Add(hn::Set(d, constant), hn::Mul(x, polynomial(d, x, higher...)));
    }
}

/// -ln(u) for any normal u above 0.
template <class D>
HWY_INLINE hn::Vec<D> negative_log(D d, hn::Vec<D> u)
{
    const hn::RebindToSigned<D> di;
    const auto bits = hn::BitCast(di, u);
    const auto root_half = hn::BitCast(di, hn::Set(d, 0.70710678F));
    const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, root_half));
    const auto mantissa = hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(exponent)));
    const auto one = hn::Set(d, 1.F);
    const auto z = hn::Div(hn::Sub(one, mantissa), hn::Add(one, mantissa));
    const auto series = hn::Mul(z, polynomial(d, hn::Mul(z, z), 2.F, 2.F / 3, 2.F / 5, 2.F / 7));
    return hn::Sub(series, hn::Mul(hn::ConvertTo(d, exponent), hn::Set(d, 0.69314718F)));
}

/// exp(-min(cost, limit)), given the series of 2^x from -1/2 to 1/2.
template <class D, class... Series>
HWY_INLINE hn::Vec<D> exp_by_series(D d, hn::Vec<D> cost, float limit, Series... series)
{
    const hn::RebindToSigned<D> di;
    // The rounding constant leaves the nearest whole power of 2 in the low bits.
    const auto rounder = hn::Set(d, 0x1.8p23F);
    const auto power = hn::Mul(hn::Min(cost, hn::Set(d, limit)), hn::Set(d, -1.44269504F));
    const auto rounded = hn::Add(power, rounder);
    const auto rest = hn::Sub(power, hn::Sub(rounded, rounder));
    const auto mantissa = polynomial(d, rest, series...);
    return hn::BitCast(
        d, hn::Add(hn::BitCast(di, mantissa), hn::ShiftLeft<23>(hn::BitCast(di, rounded))));
}

/// exp(-min(cost, limit)) for a cost of 0 or more and a limit up to 85, within 0.02 %.
template <class D>
HWY_INLINE hn::Vec<D> exp_negative(D d, hn::Vec<D> cost, float limit)
{
    return exp_by_series(d, cost, limit, 1.F, 0.6932829F, 0.2422110F, 0.0550088F);
}

/// exp(-min(cost, 80)), within 4e-6 of its value.
template <class D>
HWY_INLINE hn::Vec<D> fine_exp_negative(D d, hn::Vec<D> cost)
{
    return exp_by_series(d, cost, 80, 1.F, 0.69314718F, 0.24022651F, 0.05550411F, 0.00961813F,
                         0.00133336F);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

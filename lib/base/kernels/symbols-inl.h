// SPDX-License-Identifier: GPL-3.0-or-later
// One complex symbol per lane. By hand, because the compiler would fuse the multiplications.

// Highway includes this file once per instruction set.
#if defined(COOPNET_SYMBOLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_SYMBOLS_INL_H
#undef COOPNET_SYMBOLS_INL_H
#else
#define COOPNET_SYMBOLS_INL_H
#endif

#include <hwy/highway.h>

#include <complex>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Symbol = std::complex<float>;

template <class D>
struct Symbols {
    hn::Vec<D> real, imag;
};

/// Calls `step(d, first)` on whole vectors of floats, and then on ever shorter ones for the rest.
template <class D = hn::ScalableTag<float>, class Step>
HWY_INLINE void for_each_vector(size_t count, Step step, size_t first = 0)
{
    constexpr size_t lanes = hn::MaxLanes(D());
    for (; first + lanes <= count; first += lanes) {
        step(D(), first);
    }
    if constexpr (lanes > 1) {
        for_each_vector<hn::CappedTag<float, (lanes > 4 ? 4 : 1)>>(count, step, first);
    }
}

template <class D>
HWY_INLINE Symbols<D> load_symbols(D d, const Symbol* from)
{
    Symbols<D> loaded{hn::Zero(d), hn::Zero(d)};
    hn::LoadInterleaved2(d, reinterpret_cast<const float*>(from), loaded.real, loaded.imag);
    return loaded;
}

template <class D>
HWY_INLINE void store_symbols(D d, const Symbols<D>& symbols, Symbol* to)
{
    hn::StoreInterleaved2(symbols.real, symbols.imag, d, reinterpret_cast<float*>(to));
}

template <class D>
HWY_INLINE Symbols<D> all_symbols(D d, Symbol value)
{
    return {hn::Set(d, value.real()), hn::Set(d, value.imag())};
}

template <class D>
HWY_INLINE Symbols<D> times(const Symbols<D>& a, const Symbols<D>& b)
{
    return {hn::Sub(hn::Mul(a.real, b.real), hn::Mul(a.imag, b.imag)),
            hn::Add(hn::Mul(a.real, b.imag), hn::Mul(a.imag, b.real))};
}

template <class D>
HWY_INLINE Symbols<D> plus(const Symbols<D>& x, const Symbols<D>& y)
{
    return {hn::Add(x.real, y.real), hn::Add(x.imag, y.imag)};
}

/// The real part of x times the conjugate of y.
template <class D>
HWY_INLINE hn::Vec<D> dot(const Symbols<D>& x, const Symbols<D>& y)
{
    return hn::Add(hn::Mul(x.real, y.real), hn::Mul(x.imag, y.imag));
}

template <class V>
HWY_INLINE V erasing_nan(V llr)
{
    return hn::IfThenZeroElse(hn::IsNaN(llr), llr);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

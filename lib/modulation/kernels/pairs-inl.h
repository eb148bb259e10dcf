// SPDX-License-Identifier: GPL-3.0-or-later
// Four values per lane, one for each pair of bits: 2 * (destination's) + (sensor's).

// Highway includes this file once per instruction set.
#if defined(COOPNET_PAIRS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_PAIRS_INL_H
#undef COOPNET_PAIRS_INL_H
#else
#define COOPNET_PAIRS_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "base/kernels/series-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

template <class D>
struct Pairs {
    hn::Vec<D> p0, p1, p2, p3;
};

/// The largest log-likelihood ratio that a channel may give.
constexpr float channel_certainty = 25;
/// Beliefs can outweigh any channel value, and a product of two is still a normal float.
constexpr float least_probability = 1e-17F;

template <class D, class Function>
HWY_INLINE Pairs<D> each(const Pairs<D>& a, Function function)
{
    return {function(a.p0), function(a.p1), function(a.p2), function(a.p3)};
}

template <class D>
HWY_INLINE hn::Vec<D> largest(const Pairs<D>& a)
{
    return hn::Max(hn::Max(a.p0, a.p1), hn::Max(a.p2, a.p3));
}

template <class D>
HWY_INLINE Pairs<D> product(const Pairs<D>& a, const Pairs<D>& b)
{
    return {hn::Mul(a.p0, b.p0), hn::Mul(a.p1, b.p1), hn::Mul(a.p2, b.p2), hn::Mul(a.p3, b.p3)};
}

/// The Hadamard transform, which turns the XOR of two pairs into a product. It gives the sum, then
/// the lead of 0 over 1 for the sensor's bit, for the destination's and for their XOR.
template <class D>
HWY_INLINE Pairs<D> to_spectrum(const Pairs<D>& a)
{
    const auto low = hn::Add(a.p0, a.p1);
    const auto high = hn::Add(a.p2, a.p3);
    const auto low_lead = hn::Sub(a.p0, a.p1);
    const auto high_lead = hn::Sub(a.p2, a.p3);
    return {hn::Add(low, high), hn::Add(low_lead, high_lead), hn::Sub(low, high),
            hn::Sub(low_lead, high_lead)};
}

/// Four times the probabilities. The subtractions lose those under a millionth of the sum, so that
/// much is added to each: it outweighs the rounding in a product of two spectra.
template <class D>
HWY_INLINE Pairs<D> from_spectrum(Pairs<D> a)
{
    a.p0 = hn::Mul(a.p0, hn::Set(D(), 1 + 0x1p-18F));
    return to_spectrum(a);
}

/// Brings a spectrum's sum into [1, 1.125]. Negating a float's bits nearly inverts it.
template <class D>
HWY_INLINE Pairs<D> normalised(const Pairs<D>& spectrum)
{
    const hn::RebindToSigned<D> di;
    const auto scale =
        hn::BitCast(D(), hn::Sub(hn::Set(di, 0x7F000000), hn::BitCast(di, spectrum.p0)));
    return each(spectrum, [&](auto value) HWY_ATTR { return hn::Mul(value, scale); });
}

/// Brings the largest into [1, 2) by a power of 2, which is exact and needs no division.
template <class D>
HWY_INLINE Pairs<D> scaled(const Pairs<D>& a)
{
    const D d;
    const hn::RebindToSigned<D> di;
    const auto exponent = hn::And(hn::BitCast(di, largest(a)), hn::Set(di, 0x7F800000));
    const auto scale = hn::BitCast(d, hn::Sub(hn::Set(di, 0x7F000000), exponent));
    const auto least = hn::Set(d, least_probability);
    return each(a, [&](auto p) HWY_ATTR { return hn::Max(hn::Mul(p, scale), least); });
}

/// Negative where the two bits more likely differ.
template <class D>
HWY_INLINE hn::Vec<D> xor_sign(const Pairs<D>& a)
{
    return hn::Sub(hn::Add(a.p0, a.p3), hn::Add(a.p1, a.p2));
}

/// Negative where the sensor's bit is more likely 1.
template <class D>
HWY_INLINE hn::Vec<D> sensor_sign(const Pairs<D>& a)
{
    return hn::Sub(hn::Add(a.p0, a.p2), hn::Add(a.p1, a.p3));
}

/// Probabilities, the largest 1, from any log-likelihoods. A NaN makes all four equal.
template <class D>
HWY_INLINE Pairs<D> from_logs(const Pairs<D>& logs)
{
    const D d;
    const auto erased = hn::Or(hn::Or(hn::IsNaN(logs.p0), hn::IsNaN(logs.p1)),
                               hn::Or(hn::IsNaN(logs.p2), hn::IsNaN(logs.p3)));
    const auto finite = each(logs, [&](auto log) HWY_ATTR {
        const auto number = hn::IfThenZeroElse(erased, log);
        return hn::Min(hn::Max(number, hn::Set(d, -1e38F)), hn::Set(d, 1e38F));
    });
    const auto top = largest(finite);
    return each(finite, [&](auto log) HWY_ATTR {
        return exp_negative(d, hn::Sub(top, log), channel_certainty);
    });
}

template <class D>
HWY_INLINE Pairs<D> to_logs(const Pairs<D>& probabilities)
{
    return each(scaled(probabilities),
                [](auto p) HWY_ATTR { return hn::Neg(negative_log(D(), p)); });
}

template <class D>
HWY_INLINE Pairs<D> load_pairs(D d, const float* in)
{
    Pairs<D> pairs{hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
    hn::LoadInterleaved4(d, in, pairs.p0, pairs.p1, pairs.p2, pairs.p3);
    return pairs;
}

template <class D>
HWY_INLINE void store_pairs(const Pairs<D>& pairs, float* out)
{
    hn::StoreInterleaved4(pairs.p0, pairs.p1, pairs.p2, pairs.p3, D(), out);
}

template <class D>
HWY_INLINE Pairs<D> get_pairs(const float* rows, size_t index)
{
    const D d;
    const size_t lanes = hn::Lanes(d);
    const float* p = rows + 4 * lanes * index;
    return {hn::Load(d, p), hn::Load(d, p + lanes), hn::Load(d, p + 2 * lanes),
            hn::Load(d, p + 3 * lanes)};
}

template <class D>
HWY_INLINE void put_pairs(float* rows, size_t index, const Pairs<D>& pairs)
{
    const D d;
    const size_t lanes = hn::Lanes(d);
    float* p = rows + 4 * lanes * index;
    hn::Store(pairs.p0, d, p);
    hn::Store(pairs.p1, d, p + lanes);
    hn::Store(pairs.p2, d, p + 2 * lanes);
    hn::Store(pairs.p3, d, p + 3 * lanes);
}

template <class D>
HWY_INLINE Pairs<D> get_pairs(const LaneArray<D>& rows, size_t index)
{
    return get_pairs<D>(rows.data(), index);
}

template <class D>
HWY_INLINE void put_pairs(LaneArray<D>& rows, size_t index, const Pairs<D>& pairs)
{
    put_pairs(rows.data(), index, pairs);
}

/// Applies a function of Pairs to `symbols` groups of four floats. `out` may be `in`.
template <class Function>
HWY_INLINE void map_pairs(const float* in, size_t symbols, float* out, Function function)
{
    const hn::ScalableTag<float> d;
    size_t i = 0;
    for (; i + hn::Lanes(d) <= symbols; i += hn::Lanes(d)) {
        store_pairs(function(load_pairs(d, in + 4 * i)), out + 4 * i);
    }
    if (i < symbols) {
        float tail[4 * hn::MaxLanes(d)] = {}; // NOLINT(modernize-avoid-c-arrays)
        std::copy(in + 4 * i, in + 4 * symbols, tail);
        store_pairs(function(load_pairs(d, tail)), tail);
        std::copy_n(tail, 4 * (symbols - i), out + 4 * i);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

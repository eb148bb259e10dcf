// SPDX-License-Identifier: GPL-3.0-or-later
// Turns a frame of soft values at any scale into whole numbers, for a decoder that ignores scale.

// Highway includes this file once per instruction set.
#if defined(COOPNET_FRAME_SCALE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_FRAME_SCALE_INL_H
#undef COOPNET_FRAME_SCALE_INL_H
#else
#define COOPNET_FRAME_SCALE_INL_H
#endif

#include "base/kernels/transpose-inl.h"

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Scales the largest magnitude to `limit`. False if a value is not finite, or if so many are
/// tiny beside the largest that they might decide a bit and lose their precision.
template <class D>
bool scale_plainly(D d, const float* values, size_t count, float limit, int32_t* out)
{
    const hn::RebindToSigned<D> di;
    const size_t lanes = hn::Lanes(d);
    // The last vector overlaps the one before it.
    const size_t last = count - lanes;
    // Magnitudes order like their bits, with NaN above all.
    auto top = hn::Zero(di);
    for (size_t i = 0; i < count; i += lanes) {
        top = hn::Max(top, hn::BitCast(di, hn::Abs(hn::LoadU(d, values + std::min(i, last)))));
    }
    const float peak = hn::GetLane(hn::BitCast(d, hn::MaxOfLanes(di, top)));
    if (!(peak > 1e-30F && peak < INFINITY)) {
        return false;
    }
    const auto is_tiny = [faint = hn::Set(d, peak / 1024), d](auto value) HWY_ATTR {
        return hn::And(hn::Lt(hn::Abs(value), faint), hn::Ne(value, hn::Zero(d)));
    };
    const auto scale = hn::Set(d, limit / peak);
    size_t tiny = 0;
    for (size_t i = 0; i < last; i += lanes) {
        const auto value = hn::LoadU(d, values + i);
        hn::StoreU(hn::ConvertTo(di, hn::Mul(value, scale)), di, out + i);
        tiny += hn::CountTrue(d, is_tiny(value));
    }
    const auto value = hn::LoadU(d, values + last);
    hn::StoreU(hn::ConvertTo(di, hn::Mul(value, scale)), di, out + last);
    tiny += hn::CountTrue(
        d, hn::AndNot(hn::FirstN(d, (lanes - count % lanes) % lanes), is_tiny(value)));
    return tiny <= count / 16;
}

/// Like scale_plainly, for any frame. Where no magnitude lies in several octaves, as below known
/// bits, those above come down until they are only enough to outweigh the rest. NaN gives 0.
inline void scale_to_whole(const float* values, size_t count, float limit, int32_t* out)
{
    const hn::ScalableTag<float> d;
    if (count >= hn::Lanes(d)
            ? scale_plainly(d, values, count, limit, out)
            : scale_plainly(hn::CappedTag<float, 1>(), values, count, limit, out)) {
        return;
    }
    constexpr int widest_gap = 5;
    constexpr int lowest = -149;
    constexpr int infinite = 160;
    const auto octave = [=](float value) { return std::min(std::ilogb(value), infinite) - lowest; };
    const auto counts = [](float value) { return std::abs(value) > 0; };
    std::array<bool, infinite - lowest + 1> occupied{};
    for (size_t i = 0; i < count; ++i) {
        if (counts(values[i])) {
            occupied[octave(values[i])] = true;
        }
    }
    std::array<double, occupied.size()> gains{};
    double largest = limit; // what an octave's top becomes
    for (int index = infinite - lowest, gap = 0; index >= 0; --index) {
        gap = occupied[index] ? 0 : gap + 1;
        gains[index] = std::ldexp(largest, -(index + lowest + 1));
        largest /= occupied[index] || (gap <= widest_gap && largest < limit) ? 2 : 1;
    }
    const double ceiling = std::ldexp(1.0, infinite);
    for (size_t i = 0; i < count; ++i) {
        const double value = std::clamp<double>(values[i], -ceiling, ceiling);
        out[i] = counts(values[i]) ? static_cast<int32_t>(value * gains[octave(values[i])]) : 0;
    }
}

/// A word for each lane of D, as ShortWords has them but in 32 bits. No word is too wild.
template <class D>
class WholeWords
{
public:
    WholeWords(size_t n, float /*typical*/, float limit)
        : d_n(n), d_limit(limit), d_values(hn::Lanes(D()) * n)
    {
    }

    void load(const float* llr, size_t frames)
    {
        for (size_t frame = 0; frame < frames; ++frame) {
            scale_to_whole(llr + frame * d_n, d_n, d_limit, &d_values[frame * d_n]);
        }
    }

    void put_rows(size_t start, size_t end, size_t frames, int32_t* rows) const
    {
        transpose(d_values.data() + start, d_n, frames, end - start, rows, hn::Lanes(D()));
    }

private:
    size_t d_n;
    float d_limit;
    std::vector<int32_t> d_values;
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// Soft values at any scale as 16-bit integers, for the trellis decoders that ignore scale.

// Highway includes this file once per instruction set.
#if defined(COOPNET_SHORT_WORDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_SHORT_WORDS_INL_H
#undef COOPNET_SHORT_WORDS_INL_H
#else
#define COOPNET_SHORT_WORDS_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "base/kernels/transpose-inl.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// The geometric mean of the magnitudes that are not 0, roughly. It is 0 for a frame that is all
/// zeros, or wild: with a value that is not finite, or far above that mean.
template <class D>
float typical_magnitude(D d, const float* values, size_t count)
{
    // A float's bits are close to its logarithm, and integers add alike in any order.
    constexpr int dropped = 19;
    constexpr size_t part = size_t{1} << 16; // whose sum fits
    constexpr float wild = 64;
    const hn::RebindToSigned<D> di;
    const size_t lanes = hn::Lanes(d);
    auto top = hn::Zero(di);
    int64_t total = 0;
    int64_t known = 0;
    for (size_t start = 0; start < count; start += part) {
        auto sum = hn::Zero(di);
        auto counted = hn::Zero(di);
        const auto add = [&](auto value) HWY_ATTR {
            const auto bits = hn::BitCast(di, hn::Abs(value));
            const auto coarse = hn::ShiftRight<dropped>(bits);
            top = hn::Max(top, bits);
            sum = hn::Add(sum, coarse);
            counted = hn::Add(counted, hn::Min(coarse, hn::Set(di, 1)));
        };
        const size_t end = std::min(start + part, count);
        size_t i = start;
        for (; i + lanes <= end; i += lanes) {
            add(hn::LoadU(d, values + i));
        }
        if (i < end) { // the last vector overlaps the one before it
            const auto seen = hn::FirstN(d, lanes - (end - i));
            add(hn::IfThenZeroElse(seen, hn::LoadU(d, values + end - lanes)));
        }
        total += hn::GetLane(hn::SumOfLanes(di, sum));
        known += hn::GetLane(hn::SumOfLanes(di, counted));
    }
    const auto mean = static_cast<int32_t>(total / std::max<int64_t>(known, 1)) << dropped;
    const float typical = hn::GetLane(hn::BitCast(d, hn::Set(di, mean)));
    const float peak = hn::GetLane(hn::BitCast(d, hn::MaxOfLanes(di, top)));
    return peak < wild * typical && typical > 1e-30F && typical < 1e30F ? typical : 0;
}

/// The products must fit.
inline void scale_to_short(const float* values, size_t count, float scale, int16_t* out)
{
    // Adding this leaves the nearest whole number in the low bits, on every instruction set.
    constexpr float rounder = 0x1.8p23F;
    size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<float> d;
    const hn::Repartition<int16_t, decltype(d)> d16;
    const auto rounded = [&](size_t at) HWY_ATTR {
        const auto value = hn::Mul(hn::LoadU(d, values + at), hn::Set(d, scale));
        return hn::BitCast(d16, hn::Add(value, hn::Set(d, rounder)));
    };
    for (const size_t lanes = hn::Lanes(d16); count >= lanes && done < count; done += lanes) {
        const size_t at = std::min(done, count - lanes);
        hn::StoreU(hn::ConcatEven(d16, rounded(at + lanes / 2), rounded(at)), d16, out + at);
    }
#endif
    for (; done < count; ++done) {
        out[done] = static_cast<int16_t>(values[done] * scale + rounder - rounder);
    }
}

/// A word for each lane of D, each at a scale of its own.
template <class D>
class ShortWords
{
public:
    /// A word's typical magnitude becomes `typical`, and none is beyond `limit`.
    ShortWords(size_t n, float typical, float limit)
        : d_n(n), d_pairs((n + 1) / 2 + 1), d_typical(typical), d_limit(limit),
          d_values(lanes() * 2 * d_pairs), d_units(lanes()), d_tile(lanes() * tile_pairs)
    {
    }

    /// A wild word becomes zeros.
    void load(const float* llr, size_t frames)
    {
        for (size_t frame = 0; frame < frames; ++frame) {
            if (d_n >= hn::Lanes(hn::ScalableTag<float>())) {
                load_word(hn::ScalableTag<float>(), llr + frame * d_n, frame);
            } else {
                load_word(hn::CappedTag<float, 1>(), llr + frame * d_n, frame);
            }
        }
    }

    /// What 1 stands for in a lane's word, or 0 if that was wild.
    float unit(size_t lane) const { return d_units[lane]; }

    /// Writes a row for each value from `start` to `end`, and perhaps one on either side.
    void put_rows(size_t start, size_t end, size_t frames, int16_t* rows)
    {
        // Neighbours move together, as one item of 32 bits.
        using Pair = int32_t __attribute__((may_alias));
        const auto* pairs = reinterpret_cast<const Pair*>(d_values.data());
        const auto most = hn::Set(D(), static_cast<int16_t>(d_limit));
        const auto least = hn::Neg(most);
        rows -= start % 2 * lanes();
        for (size_t first = start / 2, last = (end + 1) / 2; first < last; first += tile_pairs) {
            const size_t count = std::min(tile_pairs, last - first);
            transpose<int32_t>(pairs + first, d_pairs, frames, count, d_tile.data(), lanes());
            for (size_t pair = 0; pair < count; ++pair, rows += 2 * lanes()) {
                auto even = hn::Zero(D());
                auto odd = hn::Zero(D());
                hn::LoadInterleaved2(D(), reinterpret_cast<int16_t*>(&d_tile[pair * lanes()]), even,
                                     odd);
                hn::Store(hn::Min(hn::Max(even, least), most), D(), rows);
                hn::Store(hn::Min(hn::Max(odd, least), most), D(), rows + lanes());
            }
        }
    }

private:
    static constexpr size_t tile_pairs = 64;

    static size_t lanes() { return hn::Lanes(D()); }

    template <class Floats>
    void load_word(Floats d, const float* word, size_t lane)
    {
        int16_t* out = &d_values[lane * 2 * d_pairs];
        const float typical = typical_magnitude(d, word, d_n);
        d_units[lane] = typical / d_typical;
        if (typical > 0) {
            scale_to_short(word, d_n, d_typical / typical, out);
        } else {
            std::fill_n(out, d_n, 0);
        }
    }

    size_t d_n;
    size_t d_pairs;
    float d_typical;
    float d_limit;
    std::vector<int16_t> d_values;
    std::vector<float> d_units;
    std::vector<int32_t> d_tile;
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

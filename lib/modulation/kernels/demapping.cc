// SPDX-License-Identifier: GPL-3.0-or-later
// Soft values of any constellation, with a symbol in each lane. Likelihoods are summed in pairs, so
// all bits together take 3 sums per point, and none underflows however strong the symbol.
#include "modulation/kernels/demapping.h"

#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/demapping.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Several vectors of symbols go through each step together, so that their latencies overlap.
constexpr size_t demap_tile = 64;

/// For each symbol, a likelihood as sum * exp(best).
struct Likelihoods {
    std::array<float, demap_tile> best;
    std::array<float, demap_tile> sum;
};

/// The first `count` symbols of a tile.
template <bool max_log>
HWY_INLINE void add_likelihoods(const Likelihoods& a, const Likelihoods& b, size_t count,
                                Likelihoods& out)
{
    const hn::ScalableTag<float> d;
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto first = hn::LoadU(d, &a.best[i]);
        const auto second = hn::LoadU(d, &b.best[i]);
        const auto wins = hn::Gt(first, second);
        if constexpr (!max_log) {
            const auto first_sum = hn::LoadU(d, &a.sum[i]);
            const auto second_sum = hn::LoadU(d, &b.sum[i]);
            const auto odds = fine_exp_negative(d, hn::Abs(hn::Sub(first, second)));
            const auto lesser = hn::Mul(odds, hn::IfThenElse(wins, second_sum, first_sum));
            hn::StoreU(hn::Add(hn::IfThenElse(wins, first_sum, second_sum), lesser), d,
                       &out.sum[i]);
        }
        hn::StoreU(hn::IfThenElse(wins, first, second), d, &out.best[i]);
    }
}

template <bool max_log>
HWY_INLINE void write_ratios(const Likelihoods& zero, const Likelihoods& one, size_t count,
                             float* llr, size_t stride)
{
    const hn::ScalableTag<float> d;
    std::array<float, demap_tile> values;
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        auto value = hn::Sub(hn::LoadU(d, &one.best[i]), hn::LoadU(d, &zero.best[i]));
        if constexpr (!max_log) {
            const auto ratio = hn::Div(hn::LoadU(d, &zero.sum[i]), hn::LoadU(d, &one.sum[i]));
            value = hn::Add(value, negative_log(d, ratio));
        }
        hn::StoreU(value, d, &values[i]);
    }
    for (size_t i = 0; i < count; ++i) {
        llr[i * stride] = values[i];
    }
}

/// The logarithm of each point's likelihood, but for what they all share.
HWY_INLINE void weigh_points(const std::vector<std::complex<float>>& points,
                             const ReceivedSymbols& symbols, Likelihoods* each)
{
    const hn::ScalableTag<float> d;
    std::array<std::complex<float>, demap_tile> values{};
    std::array<std::complex<float>, demap_tile> gains{};
    std::copy_n(symbols.values, symbols.count, values.begin());
    std::copy_n(symbols.gains, symbols.count, gains.begin());
    for (size_t i = 0; i < symbols.count; i += hn::Lanes(d)) {
        auto yr = hn::Zero(d), yi = hn::Zero(d), hr = hn::Zero(d), hi = hn::Zero(d);
        hn::LoadInterleaved2(d, reinterpret_cast<const float*>(&values[i]), yr, yi);
        hn::LoadInterleaved2(d, reinterpret_cast<const float*>(&gains[i]), hr, hi);
        const auto real = hn::Add(hn::Mul(yr, hr), hn::Mul(yi, hi));
        const auto imag = hn::Sub(hn::Mul(yi, hr), hn::Mul(yr, hi));
        const auto power = hn::Add(hn::Mul(hr, hr), hn::Mul(hi, hi));
        // What is not a number, or too large to weigh, is an erasure.
        const auto sound =
            hn::Lt(hn::Add(hn::Add(hn::Abs(real), hn::Abs(imag)), power), hn::Set(d, 1e34F));
        for (size_t label = 0; label < points.size(); ++label) {
            const std::complex<float> point = points[label];
            const auto along = hn::Add(hn::Mul(real, hn::Set(d, 2 * point.real())),
                                       hn::Mul(imag, hn::Set(d, 2 * point.imag())));
            const auto energy = hn::Mul(
                power, hn::Set(d, point.real() * point.real() + point.imag() * point.imag()));
            hn::StoreU(hn::IfThenElseZero(sound, hn::Sub(along, energy)), d, &each[label].best[i]);
            hn::StoreU(hn::Set(d, 1.F), d, &each[label].sum[i]);
        }
    }
}

template <bool max_log>
void demap_tiles(const std::vector<std::complex<float>>& points, size_t bits,
                 const ReceivedSymbols& symbols, float* llr, size_t stride)
{
    std::vector<Likelihoods> each(points.size());
    std::array<Likelihoods, 2> sides{};
    for (size_t first = 0; first < symbols.count; first += demap_tile) {
        const size_t count = std::min(demap_tile, symbols.count - first);
        weigh_points(points, {symbols.values + first, symbols.gains + first, count}, each.data());
        // The last bit parts the even labels from the odd. Then it is summed out.
        for (size_t bit = bits - 1; bit > 0; --bit) {
            const size_t labels = size_t{2} << bit;
            for (size_t label = 2; label < labels; ++label) {
                const size_t side = label % 2;
                add_likelihoods<max_log>(label < 4 ? each[side] : sides[side], each[label], count,
                                         sides[side]);
            }
            write_ratios<max_log>(sides[0], sides[1], count, llr + first * stride + bit, stride);
            for (size_t label = 0; label < labels; label += 2) {
                add_likelihoods<max_log>(each[label], each[label + 1], count, each[label / 2]);
            }
        }
        write_ratios<max_log>(each[0], each[1], count, llr + first * stride, stride);
    }
}

void demap_labels(const std::vector<std::complex<float>>& points, size_t bits, bool max_log,
                  const ReceivedSymbols& symbols, float* llr, size_t stride)
{
    // With two points there is nothing to sum.
    (max_log || bits == 1 ? demap_tiles<true> : demap_tiles<false>)(points, bits, symbols, llr,
                                                                    stride);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(demap_labels);

size_t demap_points(const std::vector<std::complex<float>>& points, bool max_log,
                    const ReceivedSymbols& symbols, float* llr, size_t stride)
{
    size_t bits = 1;
    while (size_t{1} << bits < points.size()) {
        ++bits;
    }
    select_simd();
    HWY_DYNAMIC_DISPATCH(demap_labels)(points, bits, max_log, symbols, llr, stride);
    return bits;
}

} // namespace gr::coopnet
#endif

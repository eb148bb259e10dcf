// SPDX-License-Identifier: GPL-3.0-or-later
// Soft values of any constellation, with a symbol in each lane. Likelihoods are summed in pairs, so
// all bits together take 3 sums per point.
#include "modulation/kernels/demapping.h"

#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <array>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/demapping.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

using Point = std::complex<float>;
using FloatLanes = hn::ScalableTag<float>;
using Floats = hn::Vec<FloatLanes>;

constexpr size_t most_label_bits = 10;
constexpr size_t most_lanes = HWY_MAX_BYTES / sizeof(float);

/// How likelihoods are kept. Plain ones are quicker than scaled ones, but can underflow.
enum class Sums { max_log, plain, scaled };

/// For each lane, sum * exp(best). Plain sums all have the same best, and max-log has no sum.
struct Likelihood {
    Floats best;
    Floats sum;
};

template <Sums sums>
HWY_INLINE Likelihood added(const Likelihood& a, const Likelihood& b)
{
    if constexpr (sums == Sums::plain) {
        return {a.best, hn::Add(a.sum, b.sum)};
    }
    const auto best = hn::Max(a.best, b.best);
    if constexpr (sums == Sums::max_log) {
        return {best, a.sum};
    }
    const auto wins = hn::Gt(a.best, b.best);
    const auto odds = fine_exp_negative(FloatLanes(), hn::Abs(hn::Sub(a.best, b.best)));
    const auto lesser = hn::Mul(odds, hn::IfThenElse(wins, b.sum, a.sum));
    return {best, hn::Add(hn::IfThenElse(wins, a.sum, b.sum), lesser)};
}

template <Sums sums>
HWY_INLINE Floats log_ratio(const Likelihood& zero, const Likelihood& one)
{
    const auto difference = hn::Sub(one.best, zero.best);
    if constexpr (sums == Sums::max_log) {
        return difference;
    }
    return hn::Add(difference, negative_log(FloatLanes(), hn::Div(zero.sum, one.sum)));
}

/// What each point's log-likelihood is made of, but for what they all share.
struct Matched {
    Floats real;
    Floats imag;
    Floats power;
};

HWY_INLINE Matched matched_of(const Point* values, const Point* gains)
{
    const FloatLanes d;
    auto yr = hn::Zero(d);
    auto yi = hn::Zero(d);
    auto hr = hn::Zero(d);
    auto hi = hn::Zero(d);
    hn::LoadInterleaved2(d, reinterpret_cast<const float*>(values), yr, yi);
    hn::LoadInterleaved2(d, reinterpret_cast<const float*>(gains), hr, hi);
    const auto real = hn::Add(hn::Mul(yr, hr), hn::Mul(yi, hi));
    const auto imag = hn::Sub(hn::Mul(yi, hr), hn::Mul(yr, hi));
    const auto power = hn::Add(hn::Mul(hr, hr), hn::Mul(hi, hi));
    // What is not a number, or too large to weigh, is an erasure.
    const auto size = hn::Add(hn::Add(hn::Abs(real), hn::Abs(imag)), power);
    const auto sound = hn::Lt(size, hn::Set(d, 1e34F));
    return {hn::IfThenElseZero(sound, real), hn::IfThenElseZero(sound, imag),
            hn::IfThenElseZero(sound, power)};
}

using Weights = std::vector<std::array<float, 3>>;
template <size_t most_bits>
using BitValues = std::array<Floats, most_bits>;

/// Labels of up to 3 bits have code of their own, which keeps them in registers.
template <size_t most_bits>
constexpr size_t bits_of(size_t label_bits)
{
    return most_bits < most_label_bits ? most_bits : label_bits;
}

template <Sums sums, size_t most_bits>
HWY_INLINE void demap_vector(const Weights& weights, size_t bits, const Matched& heard,
                             BitValues<most_bits>& llr)
{
    const FloatLanes d;
    std::array<Likelihood, size_t{1} << most_bits> each;
    auto best = hn::Set(d, -1e38F);
    HWY_UNROLL(8)
    for (size_t label = 0; label < size_t{1} << bits; ++label) {
        const auto& [real, imag, power] = weights[label];
        const auto along =
            hn::Add(hn::Mul(heard.real, hn::Set(d, real)), hn::Mul(heard.imag, hn::Set(d, imag)));
        each[label] = {hn::Sub(along, hn::Mul(heard.power, hn::Set(d, power))), hn::Set(d, 1.F)};
        best = hn::Max(best, each[label].best);
    }
    if constexpr (sums == Sums::plain) {
        HWY_UNROLL(8)
        for (size_t label = 0; label < size_t{1} << bits; ++label) {
            each[label] = {hn::Zero(d), fine_exp_negative(d, hn::Sub(best, each[label].best))};
        }
    }
    // The last bit parts the even labels from the odd. Then it is summed out.
    HWY_UNROLL(2)
    for (size_t bit = bits - 1; bit > 0; --bit) {
        std::array<Likelihood, 2> sides{each[0], each[1]};
        each[0] = added<sums>(each[0], each[1]);
        HWY_UNROLL(3)
        for (size_t pair = 1; pair < size_t{1} << bit; ++pair) {
            sides[0] = added<sums>(sides[0], each[2 * pair]);
            sides[1] = added<sums>(sides[1], each[2 * pair + 1]);
            each[pair] = added<sums>(each[2 * pair], each[2 * pair + 1]);
        }
        llr[bit] = log_ratio<sums>(sides[0], sides[1]);
    }
    llr[0] = log_ratio<sums>(each[0], each[1]);
}

/// Each lane's own symbol decides which sums it takes, so its neighbours cannot change its result.
template <size_t most_bits>
HWY_INLINE void demap_exactly(const Weights& weights, size_t bits, const Matched& heard,
                              BitValues<most_bits>& llr)
{
    constexpr float strongest_plain = 200;
    constexpr float largest_plain_llr = 60;
    const FloatLanes d;
    auto plain = hn::Lt(heard.power, hn::Set(d, strongest_plain));
    if (!hn::AllFalse(d, plain)) {
        demap_vector<Sums::plain, most_bits>(weights, bits, heard, llr);
        for (size_t bit = 0; bit < bits; ++bit) {
            plain = hn::And(plain, hn::Lt(hn::Abs(llr[bit]), hn::Set(d, largest_plain_llr)));
        }
    }
    if (!hn::AllTrue(d, plain)) {
        BitValues<most_bits> scaled{};
        demap_vector<Sums::scaled, most_bits>(weights, bits, heard, scaled);
        for (size_t bit = 0; bit < bits; ++bit) {
            llr[bit] = hn::IfThenElse(plain, llr[bit], scaled[bit]);
        }
    }
}

template <bool max_log, size_t most_bits>
void demap_symbols(const std::vector<Point>& points, size_t label_bits,
                   const ReceivedSymbols& symbols, float* llr, size_t stride)
{
    const size_t lanes = hn::Lanes(FloatLanes());
    const size_t bits = bits_of<most_bits>(label_bits);
    Weights weights(points.size());
    std::transform(points.begin(), points.end(), weights.begin(), [](Point p) {
        return std::array{2 * p.real(), 2 * p.imag(), p.real() * p.real() + p.imag() * p.imag()};
    });
    std::array<Point, most_lanes> last_values{};
    std::array<Point, most_lanes> last_gains{};
    std::array<float, most_bits * most_lanes> by_bit{};
    BitValues<most_bits> found{};
    found.fill(hn::Zero(FloatLanes())); // on NEON the braces set nothing
    for (size_t first = 0; first < symbols.count; first += lanes) {
        const size_t count = std::min(lanes, symbols.count - first);
        const Point* values = symbols.values + first;
        const Point* gains = symbols.gains + first;
        if (count < lanes) {
            std::copy_n(std::exchange(values, last_values.data()), count, last_values.begin());
            std::copy_n(std::exchange(gains, last_gains.data()), count, last_gains.begin());
        }
        if constexpr (max_log) {
            demap_vector<Sums::max_log, most_bits>(weights, bits, matched_of(values, gains), found);
        } else {
            demap_exactly<most_bits>(weights, bits, matched_of(values, gains), found);
        }
        for (size_t bit = 0; bit < bits; ++bit) {
            hn::StoreU(found[bit], FloatLanes(), &by_bit[bit * most_lanes]);
        }
        for (size_t lane = 0; lane < count; ++lane) {
            for (size_t bit = 0; bit < bits; ++bit) {
                llr[(first + lane) * stride + bit] = by_bit[bit * most_lanes + lane];
            }
        }
    }
}

void demap_labels(const std::vector<Point>& points, size_t bits, bool max_log,
                  const ReceivedSymbols& symbols, float* llr, size_t stride)
{
    // With two points there is nothing to sum.
    const std::array exact{demap_symbols<true, 1>, demap_symbols<false, 2>, demap_symbols<false, 3>,
                           demap_symbols<false, most_label_bits>};
    const std::array rough{demap_symbols<true, 1>, demap_symbols<true, 2>, demap_symbols<true, 3>,
                           demap_symbols<true, most_label_bits>};
    (max_log ? rough : exact)[std::min(bits, exact.size()) - 1](points, bits, symbols, llr, stride);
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

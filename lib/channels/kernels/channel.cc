// SPDX-License-Identifier: GPL-3.0-or-later
// Gaussian noise by the Box-Muller transform, from series that every instruction set rounds alike.
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channels/kernels/channel.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/series-inl.h"
#include "base/kernels/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Each round waits for the one before, so several vectors of counters go through together.
constexpr size_t counter_vectors = 4;
template <class D>
using Words = std::array<hn::Vec<D>, counter_vectors>;

template <int bits, class D>
HWY_INLINE hn::Vec<D> rotate_left([[maybe_unused]] D d, hn::Vec<D> x)
{
#if HWY_TARGET == HWY_AVX2 // which has no rotation, but moves whole bytes in one operation
    if constexpr (bits % 8 == 0) {
        constexpr uint32_t first = 0x03020100U << bits | 0x03020100U >> (32 - bits);
        alignas(16) static constexpr std::array<uint32_t, 4> order{
            first, first + 0x04040404, first + 0x08080808, first + 0x0C0C0C0C};
        return hn::TableLookupBytes(x, hn::LoadDup128(d, order.data()));
    }
#endif
    return hn::RotateRight<32 - bits>(x);
}

/// threefry() of random.h on the counters (x0, x1), in place, from `round` on.
template <size_t round = 0, class D>
HWY_INLINE void threefry_lanes(D d, const std::array<uint32_t, 3>& keys, Words<D>& x0, Words<D>& x1)
{
    constexpr size_t rounds = 20;
    constexpr size_t group = round / 4;
    HWY_UNROLL(4)
    for (size_t v = 0; v < counter_vectors; ++v) {
        if constexpr (round % 4 == 0) {
            x0[v] = hn::Add(x0[v], hn::Set(d, keys[group % 3]));
            x1[v] = hn::Add(x1[v], hn::Set(d, keys[(group + 1) % 3] + uint32_t{group}));
        }
        if constexpr (round < rounds) {
            x0[v] = hn::Add(x0[v], x1[v]);
            x1[v] = hn::Xor(rotate_left<threefry_rotations[round % 8]>(d, x1[v]), x0[v]);
        }
    }
    if constexpr (round < rounds) {
        threefry_lanes<round + 1>(d, keys, x0, x1);
    }
}

constexpr size_t noise_tile = 256;

/// A tile of noise, or at least its first `count` samples. Each stage has a loop of its own,
/// because the processor overlaps short iterations but waits through long ones.
void draw_noise(uint64_t key, uint32_t stream, size_t first, size_t count, float* HWY_RESTRICT real,
                float* HWY_RESTRICT imag)
{
    const hn::ScalableTag<float> d;
    const hn::RebindToUnsigned<decltype(d)> du;
    const hn::RebindToSigned<decltype(d)> di;
    const auto key0 = static_cast<uint32_t>(key);
    const auto key1 = static_cast<uint32_t>(key >> 32);
    const std::array<uint32_t, 3> keys{key0, key1, key0 ^ key1 ^ threefry_parity};
    for (size_t i = 0; i < count; i += counter_vectors * hn::Lanes(d)) {
        Words<decltype(du)> x0;
        Words<decltype(du)> x1;
        for (size_t v = 0; v < counter_vectors; ++v) {
            const auto counter = static_cast<uint32_t>(first + i + v * hn::Lanes(d));
            x0[v] = hn::Add(hn::Iota(du, 0), hn::Set(du, counter));
            x1[v] = hn::Set(du, stream);
        }
        threefry_lanes(du, keys, x0, x1);
        for (size_t v = 0; v < counter_vectors; ++v) {
            const size_t at = i + v * hn::Lanes(d);
            hn::StoreU(hn::ConvertTo(d, hn::BitCast(di, hn::ShiftRight<1>(x0[v]))), d, real + at);
            hn::StoreU(hn::ConvertTo(d, hn::BitCast(di, x1[v])), d, imag + at);
        }
    }
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto whole = hn::LoadU(d, real + i);
        const auto uniform = hn::Mul(hn::Add(whole, hn::Set(d, 0.5F)), hn::Set(d, 0x1p-31F));
        hn::StoreU(hn::Sqrt(negative_log(d, uniform)), d, real + i);
    }
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto radius = hn::LoadU(d, real + i);
        // The series converge quickly on half the angle.
        const auto half = hn::Mul(hn::LoadU(d, imag + i), hn::Set(d, 3.14159265F * 0x1p-32F));
        const auto square = hn::Mul(half, half);
        const auto sin = hn::Mul(half, polynomial(d, square, 1.F, -1.F / 6, 1.F / 120, -1.F / 5040,
                                                  1.F / 362880, -1 / 39916800.F));
        const auto cos =
            polynomial(d, square, 1.F, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320, -1.F / 3628800);
        hn::StoreU(hn::Mul(radius, hn::Sub(hn::Mul(cos, cos), hn::Mul(sin, sin))), d, real + i);
        hn::StoreU(hn::Mul(radius, hn::Mul(hn::Add(sin, sin), cos)), d, imag + i);
    }
}

void scale_and_add_noise(uint64_t key, uint32_t stream, std::complex<float> gain,
                         const std::complex<float>* sent, size_t length,
                         std::complex<float>* received)
{
    HWY_ALIGN std::array<float, noise_tile> real;
    HWY_ALIGN std::array<float, noise_tile> imag;
    for (size_t first = 0; first < length; first += noise_tile) {
        const size_t count = std::min(noise_tile, length - first);
        draw_noise(key, stream, first, count, real.data(), imag.data());
        for_each_vector(
            count, [&, in = sent + first, out = received + first](auto d, size_t i) HWY_ATTR {
                const Symbols<decltype(d)> noise{hn::LoadU(d, &real[i]), hn::LoadU(d, &imag[i])};
                store_symbols(d, plus(noise, times(all_symbols(d, gain), load_symbols(d, in + i))),
                              out + i);
            });
    }
}

void accumulate(Symbol weight, const Symbol* in, size_t count, Symbol* sum)
{
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        const auto scaled = times(all_symbols(d, weight), load_symbols(d, in + i));
        store_symbols(d, plus(load_symbols(d, sum + i), scaled), sum + i);
    });
}

// The compiler vectorises the next two for each instruction set.
double sum_squares(const float* parts, size_t count)
{
    constexpr size_t sums = 32; // a fixed number, so that every vector width adds alike
    std::array<float, sums> partial{};
    size_t i = 0;
    for (; i + sums <= count; i += sums) {
        for (size_t each = 0; each < sums; ++each) {
            partial[each] += parts[i + each] * parts[i + each];
        }
    }
    for (; i < count; ++i) {
        partial[i % sums] += parts[i] * parts[i];
    }
    return std::accumulate(partial.begin(), partial.end(), 0.0);
}

void fill_pairs(float real, float imag, size_t count, float* HWY_RESTRICT parts)
{
    for (size_t i = 0; i < count; ++i) {
        parts[2 * i] = real;
        parts[2 * i + 1] = imag;
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {
namespace {
constexpr uint32_t noise_stream = 0;
constexpr uint32_t fade_stream = 1;
} // namespace

HWY_EXPORT(scale_and_add_noise);
HWY_EXPORT(accumulate);
HWY_EXPORT(sum_squares);
HWY_EXPORT(fill_pairs);

double energy_of(const std::complex<float>* symbols, size_t count)
{
    select_simd();
    return HWY_DYNAMIC_DISPATCH(sum_squares)(reinterpret_cast<const float*>(symbols), 2 * count);
}

void fill_with(std::complex<float> value, size_t count, std::complex<float>* items)
{
    select_simd();
    auto* parts = reinterpret_cast<float*>(items);
    HWY_DYNAMIC_DISPATCH(fill_pairs)(value.real(), value.imag(), count, parts);
}

void add_scaled(std::complex<float> weight, const std::complex<float>* in, size_t count,
                std::complex<float>* sum)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(accumulate)(weight, in, count, sum);
}

std::complex<float> rayleigh_fade(uint64_t seed, uint64_t frame)
{
    select_simd();
    const std::complex<float> silence;
    std::complex<float> fade;
    const auto draw = HWY_DYNAMIC_DISPATCH(scale_and_add_noise);
    draw(threefry(seed, frame), fade_stream, 0, &silence, 1, &fade);
    return fade;
}

void pass_through_channel(uint64_t seed, uint64_t frame, std::complex<float> gain,
                          const std::complex<float>* sent, size_t length,
                          std::complex<float>* received)
{
    select_simd();
    const auto pass = HWY_DYNAMIC_DISPATCH(scale_and_add_noise);
    pass(threefry(seed, frame), noise_stream, gain, sent, length, received);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "loops.h"

#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "radio/virtual_air/loops.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/series-inl.h"
#include "base/kernels/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

using air::Sample;
/// A multiple of two vectors on every instruction set.
constexpr size_t tile = 64;

/// Replaces the samples from each i on with `change(d, i, samples)`.
template <class Change>
HWY_INLINE void update(Sample* samples, size_t count, Change change)
{
    for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
        store_symbols(d, change(d, i, load_symbols(d, samples + i)), samples + i);
    });
}

void air_mix(Sample* samples, size_t count, float direct, Sample mirrored, Sample constant)
{
    update(samples, count, [&](auto d, size_t /*i*/, auto x) HWY_ATTR {
        const auto gain = hn::Set(d, direct);
        const auto image = times(all_symbols(d, mirrored), {x.real, hn::Neg(x.imag)});
        return plus(plus(image, all_symbols(d, constant)),
                    {hn::Mul(gain, x.real), hn::Mul(gain, x.imag)});
    });
}

void air_convert(Sample* samples, size_t count, int bits)
{
    // A float of this size has the converter's step as its last bit.
    const float rounder = bits > 0 ? std::ldexp(1.5F, 24 - bits) : 0;
    update(samples, count, [&](auto d, size_t /*i*/, auto x) HWY_ATTR {
        for (auto* part : {&x.real, &x.imag}) {
            const auto clipped = hn::Min(hn::Max(*part, hn::Set(d, -1.F)), hn::Set(d, 1.F));
            *part = hn::Sub(hn::Add(clipped, hn::Set(d, rounder)), hn::Set(d, rounder));
        }
        return x;
    });
}

void air_compress(Sample* samples, size_t count, float saturation)
{
    update(samples, count, [&](auto d, size_t /*i*/, auto x) HWY_ATTR {
        const auto power = hn::Mul(hn::Add(hn::Mul(x.real, x.real), hn::Mul(x.imag, x.imag)),
                                   hn::Set(d, 1 / (saturation * saturation)));
        const auto loss = hn::Sqrt(hn::Sqrt(hn::Add(hn::Set(d, 1.F), hn::Mul(power, power))));
        return decltype(x){hn::Div(x.real, loss), hn::Div(x.imag, loss)};
    });
}

void air_turn_each(Sample* samples, size_t count, const float* angles)
{
    update(samples, count, [&](auto d, size_t i, auto x) HWY_ATTR {
        const auto angle = hn::LoadU(d, angles + i);
        const auto square = hn::Mul(angle, angle);
        const auto cos = polynomial(d, square, 1.F, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320);
        const auto sinc = polynomial(d, square, 1.F, -1.F / 6, 1.F / 120, -1.F / 5040);
        return times(x, {cos, hn::Mul(angle, sinc)});
    });
}

void air_multiply(Sample* samples, size_t count, const Sample* gains)
{
    update(samples, count,
           [&](auto d, size_t i, auto x) HWY_ATTR { return times(x, load_symbols(d, gains + i)); });
}

void air_add_shifted(const Sample* in, size_t count, double frequency, int64_t first, Sample* sum)
{
    const auto turn = [](double cycles) {
        return std::polar(1.0, 2 * M_PI * std::fmod(cycles, 1));
    };
    const std::complex<double> step = turn(frequency);
    std::array<Sample, tile> tone;
    std::complex<double> stride = 1;
    for (Sample& each : tone) {
        each = Sample(stride);
        stride *= step;
    }
    std::complex<double> phase = turn(frequency * static_cast<double>(first));
    for (size_t at = 0; at < count; at += tile, phase *= stride) {
        const Sample start(phase);
        update(sum + at, std::min(tile, count - at), [&](auto d, size_t i, auto x) HWY_ATTR {
            return plus(x, times(load_symbols(d, in + at + i),
                                 times(load_symbols(d, &tone[i]), all_symbols(d, start))));
        });
    }
}

void air_filter(const Sample* in, size_t count, const std::vector<Sample>& taps, Sample* out)
{
    const hn::ScalableTag<float> d;
    const size_t lanes = hn::Lanes(d);
    thread_local std::vector<float> planes;
    const size_t length = count + taps.size();
    planes.resize(2 * (length + tile));
    float* real = planes.data();
    float* imag = real + length + tile;
    for (size_t i = 0; i < length; ++i) {
        real[i] = in[i].real();
        imag[i] = in[i].imag();
    }
    const auto at = [&](size_t i) HWY_ATTR {
        return Symbols<hn::ScalableTag<float>>{hn::LoadU(d, real + i), hn::LoadU(d, imag + i)};
    };
    std::array<Sample, tile> last;
    for (size_t i = 0; i < count; i += 2 * lanes) {
        auto low = all_symbols(d, 0);
        auto high = low;
        for (size_t tap = 0; tap < taps.size(); ++tap) {
            const auto weight = all_symbols(d, taps[tap]);
            low = plus(low, times(weight, at(i + tap)));
            high = plus(high, times(weight, at(i + lanes + tap)));
        }
        Sample* into = i + 2 * lanes <= count ? out + i : last.data();
        store_symbols(d, low, into);
        store_symbols(d, high, into + lanes);
    }
    const size_t left = count % (2 * lanes);
    std::copy_n(last.begin(), left, out + count - left);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(air_mix);
HWY_EXPORT(air_convert);
HWY_EXPORT(air_compress);
HWY_EXPORT(air_turn_each);
HWY_EXPORT(air_multiply);
HWY_EXPORT(air_add_shifted);
HWY_EXPORT(air_filter);

void air::mix(Sample* samples, size_t count, float direct, Sample mirrored, Sample constant)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_mix)(samples, count, direct, mirrored, constant);
}

void air::convert(Sample* samples, size_t count, int bits)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_convert)(samples, count, bits);
}

void air::compress(Sample* samples, size_t count, float saturation)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_compress)(samples, count, saturation);
}

void air::turn_each(Sample* samples, size_t count, const float* angles)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_turn_each)(samples, count, angles);
}

void air::multiply(Sample* samples, size_t count, const Sample* gains)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_multiply)(samples, count, gains);
}

void air::add_shifted(const Sample* in, size_t count, double frequency, int64_t first, Sample* sum)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_add_shifted)(in, count, frequency, first, sum);
}

void air::filter(const Sample* in, size_t count, const std::vector<Sample>& taps, Sample* out)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(air_filter)(in, count, taps, out);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// The soft values of BPSK at an Es/N0 of g have the mean 4g and the variance 8g. At unit power,
// their squared mean is 2g / (2g + 1), and the rest is noise that the relay passes on.
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/kernels/soft_forward.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schemes/soft_nc/kernels/soft_forward.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Beyond any link's, and small enough to square.
template <class D>
HWY_INLINE hn::Vec<D> load_limited(D d, const float* llr)
{
    return hn::Max(hn::Min(erasing_nan(hn::LoadU(d, llr)), hn::Set(d, 1e15F)), hn::Set(d, -1e15F));
}

double sum_limited_squares(const float* llr, size_t count)
{
    constexpr size_t sums = 16; // a fixed number, so that every vector width adds alike
    std::array<double, sums> partial{};
    for (size_t first = 0; first < count; first += sums) {
        std::array<float, sums> squares{};
        for_each_vector(std::min(sums, count - first), [&](auto d, size_t i) HWY_ATTR {
            const auto value = load_limited(d, llr + first + i);
            hn::StoreU(hn::Mul(value, value), d, &squares[i]);
        });
        for (size_t each = 0; each < sums; ++each) {
            partial[each] += squares[each];
        }
    }
    return std::accumulate(partial.begin(), partial.end(), 0.0);
}

void scale_to_symbols(const float* llr, size_t count, float scale, Symbol* symbols)
{
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        store_symbols(d, {hn::Mul(hn::Set(d, scale), load_limited(d, llr + i)), hn::Zero(d)},
                      symbols + i);
    });
}

void demap_noisy(const Symbol* received, const Symbol* gains, size_t count, float mean,
                 float variance, float* llr)
{
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        const auto gain = load_symbols(d, gains + i);
        const auto matched =
            hn::Mul(hn::Set(d, 4 * mean), dot(load_symbols(d, received + i), gain));
        const auto passed_on =
            hn::Mul(hn::Mul(hn::Set(d, 2), dot(gain, gain)), hn::Set(d, variance));
        hn::StoreU(erasing_nan(hn::Div(matched, hn::Add(hn::Set(d, 1), passed_on))), d, llr + i);
    });
}

void unxor_and_add(const Symbol* own, const float* direct, size_t count, float* llr)
{
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        const auto sum = hn::LoadU(d, llr + i);
        const auto sent_one = hn::Gt(load_symbols(d, own + i).real, hn::Zero(d));
        const auto relayed = hn::IfThenElse(sent_one, hn::Neg(sum), sum);
        hn::StoreU(hn::Add(relayed, erasing_nan(hn::LoadU(d, direct + i))), d, llr + i);
    });
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(sum_limited_squares);
HWY_EXPORT(scale_to_symbols);
HWY_EXPORT(demap_noisy);
HWY_EXPORT(unxor_and_add);

float forward_soft_values(const float* llr, size_t count, std::complex<float>* symbols)
{
    select_simd();
    const double power =
        HWY_DYNAMIC_DISPATCH(sum_limited_squares)(llr, count) / static_cast<double>(count);
    const double snr = power / (std::sqrt(1 + power) + 1) / 4;
    const auto quality_db = static_cast<float>(10 * std::log10(snr));
    const auto scale = static_cast<float>(quality_db > -best_quality_db ? 1 / std::sqrt(power) : 0);
    HWY_DYNAMIC_DISPATCH(scale_to_symbols)(llr, count, scale, symbols);
    return std::clamp(quality_db, -best_quality_db, best_quality_db);
}

void demap_forwarded(const std::complex<float>* received, const std::complex<float>* gains,
                     size_t count, float quality_db, float* llr)
{
    if (!(quality_db > -best_quality_db)) {
        std::fill_n(llr, count, 0);
        return;
    }
    const double snr = std::pow(10.0, std::min(quality_db, best_quality_db) / 10);
    const auto mean = static_cast<float>(std::sqrt(2 * snr / (2 * snr + 1)));
    const auto variance = static_cast<float>(1 / (2 * snr + 1));
    select_simd();
    HWY_DYNAMIC_DISPATCH(demap_noisy)(received, gains, count, mean, variance, llr);
}

void combine_with_direct(const std::complex<float>* own, const float* direct, size_t count,
                         float* llr)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(unxor_and_add)(own, direct, count, llr);
}

} // namespace gr::coopnet
#endif

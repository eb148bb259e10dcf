// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/bpsk.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

void map_two_points(const uint8_t* bits, size_t count, Symbol zero, Symbol one, Symbol* symbols)
{
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        const hn::RebindToUnsigned<decltype(d)> du;
        const hn::Rebind<uint8_t, decltype(d)> bytes;
        const auto words = hn::PromoteTo(du, hn::LoadU(bytes, bits + i));
        const auto set = hn::RebindMask(d, hn::TestBit(words, hn::Set(du, 1)));
        store_symbols(d,
                      {hn::IfThenElse(set, hn::Set(d, one.real()), hn::Set(d, zero.real())),
                       hn::IfThenElse(set, hn::Set(d, one.imag()), hn::Set(d, zero.imag()))},
                      symbols + i);
    });
}

void demap_two_points(const Symbol* received, const Symbol* gains, size_t count, float scale,
                      Symbol symbol, float* llr)
{
    const bool plain = symbol == Symbol(1);
    for_each_vector(count, [=](auto d, size_t i) HWY_ATTR {
        const auto gain = load_symbols(d, gains + i);
        const auto matched =
            dot(load_symbols(d, received + i), plain ? gain : times(all_symbols(d, symbol), gain));
        hn::StoreU(erasing_nan(hn::Mul(hn::Set(d, scale), matched)), d, llr + i);
    });
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(map_two_points);
HWY_EXPORT(demap_two_points);

void map_bpsk(const uint8_t* bits, size_t count, std::complex<float> zero, std::complex<float> one,
              std::complex<float>* symbols)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(map_two_points)(bits, count, zero, one, symbols);
}

void demap_bpsk(const std::complex<float>* received, const std::complex<float>* gains, size_t count,
                float noise_power, std::complex<float> symbol, float* llr)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(demap_two_points)(received, gains, count, 4 / noise_power, symbol, llr);
}

void demap_bpsk(const std::complex<float>* received, const std::complex<float>* gains, size_t count,
                float noise_power, float* llr)
{
    demap_bpsk(received, gains, count, noise_power, 1, llr);
}

} // namespace gr::coopnet
#endif

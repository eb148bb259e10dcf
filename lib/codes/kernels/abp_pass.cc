// SPDX-License-Identifier: GPL-3.0-or-later
#include "abp_pass.h"

#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/abp_pass.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/lanes-inl.h"
#include "base/kernels/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace {

/// Beyond this exp(-|L|) vanishes beside 1.
constexpr float certain_llr = 20;

/// One word in each lane, each with its own parity-check matrix. With `one_mask` a column of that
/// matrix is known to be a single mask, and the loops over masks fall away.
template <bool one_mask>
class AbpLanes
{
    using D = hn::CappedTag<float, 16>;
    using DI = hn::RebindToSigned<D>;
    using V = hn::Vec<D>;
    using VI = hn::Vec<DI>;

    static constexpr size_t mask_bits = AlgebraicCode::checks_per_mask;
    /// So many checks' factors multiply within a float's range, and share one logarithm.
    static constexpr size_t group = 8;
    /// A sorting key is a magnitude whose low bits give way to the bit's place.
    static constexpr int32_t place_mask = 2047;
    /// These keep every product and quotient clear of subnormal numbers, which are slow.
    static constexpr float least_tanh = 1e-6F;
    static constexpr float least_product = 1e-20F;

public:
    explicit AbpLanes(const AlgebraicCode& code)
        : d_code(code), d_n(code.n()), d_checks(d_n - code.k()), d_masks(code.masks_per_bit()),
          d_integers(d_n * (d_masks + 1) + d_masks), d_floats(2 * d_n + d_masks * mask_bits)
    {
    }

    void run(const float* llr, size_t count, float* extrinsic)
    {
        for (size_t first = 0; first < count; first += lanes()) {
            const size_t used = std::min(lanes(), count - first);
            for (size_t lane = 0; lane < lanes(); ++lane) {
                const float* word = llr + (first + std::min(lane, used - 1)) * d_n;
                for (size_t bit = 0; bit < d_n; ++bit) {
                    value(bit)[lane] = word[bit];
                }
            }
            prepare();
            eliminate();
            multiply_checks();
            sum_checks();
            for (size_t lane = 0; lane < used; ++lane) {
                for (size_t bit = 0; bit < d_n; ++bit) {
                    extrinsic[(first + lane) * d_n + bit] = value(bit)[lane];
                }
            }
        }
    }

private:
    static size_t lanes() { return hn::Lanes(D()); }
    size_t masks() const { return one_mask ? 1 : d_masks; }

    int32_t* column(size_t bit) { return d_integers.data() + bit * masks() * lanes(); }
    int32_t* key(size_t bit) { return column(d_n) + bit * lanes(); }
    float* value(size_t bit) { return d_floats.data() + bit * lanes(); }
    /// P(0) - P(1), which multiplies along a check.
    float* bias(size_t bit) { return value(d_n + bit); }
    float* product(size_t check) { return value(2 * d_n + check); }

    static VI flag_of(size_t check)
    {
        return hn::Set(DI(), static_cast<int32_t>(1U << check % mask_bits));
    }

    VI mask_of(size_t bit, size_t check)
    {
        return hn::Load(DI(), column(bit) + (one_mask ? 0 : check / mask_bits * lanes()));
    }

    void prepare()
    {
        const D d;
        const DI di;
        const V one = hn::Set(d, 1.F);
        for (size_t bit = 0; bit < d_n; ++bit) {
            const V llr = hn::Load(d, value(bit));
            const VI rank = hn::AndNot(hn::Set(di, place_mask), hn::BitCast(di, hn::Abs(llr)));
            hn::Store(hn::Or(rank, hn::Set(di, static_cast<int32_t>(bit))), di, key(bit));
            const V odds = exp_negative(d, hn::Abs(llr), certain_llr);
            const V size = hn::Div(hn::Sub(one, odds), hn::Add(one, odds));
            hn::Store(hn::CopySign(hn::Max(size, hn::Set(d, least_tanh)), hn::Neg(llr)), d,
                      bias(bit));
            for (size_t mask = 0; mask < masks(); ++mask) {
                const auto checks =
                    static_cast<int32_t>(d_code.check_masks()[bit * masks() + mask]);
                hn::Store(hn::Set(di, checks), di, column(bit) + mask * lanes());
            }
        }
    }

    /// Each check in turn pivots on its least reliable bit. That needs no sort, and picks the
    /// same bits as going through them in order would.
    void eliminate()
    {
        const DI di;
        const size_t n = d_n;
        int32_t* HWY_RESTRICT pivot = key(n);
        for (size_t check = 0; check < d_checks; ++check) {
            const VI flag = flag_of(check);
            const VI none = hn::Set(di, std::numeric_limits<int32_t>::max());
            VI weakest = none;
            for (size_t bit = 0; bit < n; ++bit) {
                const auto in_check = hn::TestBit(mask_of(bit, check), flag);
                weakest = hn::Min(weakest, hn::IfThenElse(in_check, hn::Load(di, key(bit)), none));
            }
            const VI stride = hn::Set(di, static_cast<int32_t>(masks() * lanes()));
            const VI start = hn::Add(hn::Mul(hn::And(weakest, hn::Set(di, place_mask)), stride),
                                     hn::Iota(di, 0));
            for (size_t mask = 0; mask < masks(); ++mask) {
                const VI others = hn::GatherIndex(di, column(0) + mask * lanes(), start);
                hn::Store(mask == check / mask_bits ? hn::Xor(others, flag) : others, di,
                          pivot + mask * lanes());
            }
            int32_t* HWY_RESTRICT entry = column(0);
            const size_t own = one_mask ? 0 : check / mask_bits * lanes();
            for (size_t bit = 0; bit < n; ++bit) {
                const auto in_check = hn::TestBit(hn::Load(di, entry + own), flag);
                for (size_t mask = 0; mask < masks(); ++mask, entry += lanes()) {
                    const VI added =
                        hn::IfThenElseZero(in_check, hn::Load(di, pivot + mask * lanes()));
                    hn::Store(hn::Xor(hn::Load(di, entry), added), di, entry);
                }
            }
        }
    }

    void multiply_checks()
    {
        const D d;
        const V floor = hn::Set(d, least_product);
        for (size_t first = 0; first < d_checks; first += group) {
            std::array<V, group> sizes;
            sizes.fill(hn::Set(d, surest_check));
            VI negative = hn::Zero(DI());
            for (size_t bit = 0; bit < d_n; ++bit) {
                const VI checks = mask_of(bit, first);
                const V factor = hn::Load(d, bias(bit));
                negative = hn::Xor(
                    negative, hn::And(checks, hn::BroadcastSignBit(hn::BitCast(DI(), factor))));
                for (size_t row = 0; row < group; ++row) {
                    const auto in = hn::RebindMask(d, hn::TestBit(checks, flag_of(first + row)));
                    sizes[row] = hn::IfThenElse(
                        in, hn::Max(hn::Mul(sizes[row], hn::Abs(factor)), floor), sizes[row]);
                }
            }
            for (size_t row = 0; row < group; ++row) {
                const auto odd = hn::RebindMask(d, hn::TestBit(negative, flag_of(first + row)));
                hn::Store(hn::IfThenElse(odd, hn::Neg(sizes[row]), sizes[row]), d,
                          product(first + row));
            }
        }
    }

    void sum_checks()
    {
        const D d;
        const V one = hn::Set(d, 1.F);
        for (size_t bit = 0; bit < d_n; ++bit) {
            const V without_own = hn::Div(one, hn::Load(d, bias(bit)));
            V sum = hn::Zero(d);
            for (size_t first = 0; first < d_checks; first += group) {
                const VI checks = mask_of(bit, first);
                V for_zero = one;
                V for_one = one;
                for (size_t check = first; check < first + group; ++check) {
                    const auto in = hn::RebindMask(d, hn::TestBit(checks, flag_of(check)));
                    const V others =
                        hn::IfThenElseZero(in, hn::Mul(hn::Load(d, product(check)), without_own));
                    for_zero = hn::Mul(for_zero, hn::Add(one, others));
                    for_one = hn::Mul(for_one, hn::Sub(one, others));
                }
                sum = hn::Add(sum, negative_log(d, hn::Div(for_zero, for_one)));
            }
            hn::Store(sum, d, value(bit));
        }
    }

    const AlgebraicCode& d_code;
    const size_t d_n;
    const size_t d_checks;
    const size_t d_masks;
    /// The columns, the keys, and the pivot's column.
    LaneArray<DI> d_integers;
    /// The soft values, the biases, and each check's product.
    LaneArray<D> d_floats;
};

template <class D>
HWY_INLINE void store_doubt(D d, const float* llr, float* doubt)
{
    const auto odds = exp_negative(d, hn::Abs(hn::LoadU(d, llr)), certain_llr);
    hn::StoreU(hn::Neg(negative_log(d, hn::Add(hn::Set(d, 1.F), odds))), d, doubt);
}

} // namespace

void abp_pass_simd(const AlgebraicCode& code, const float* llr, size_t count, float* extrinsic)
{
    if (code.masks_per_bit() == 1) {
        AbpLanes<true>(code).run(llr, count, extrinsic);
    } else {
        AbpLanes<false>(code).run(llr, count, extrinsic);
    }
}

void doubts_simd(const float* llr, size_t count, float* doubt)
{
    const hn::ScalableTag<float> d;
    size_t done = 0;
    for (; done + hn::Lanes(d) <= count; done += hn::Lanes(d)) {
        store_doubt(d, llr + done, doubt + done);
    }
    for (; done < count; ++done) {
        store_doubt(hn::CappedTag<float, 1>(), llr + done, doubt + done);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(abp_pass_simd);
HWY_EXPORT(doubts_simd);

void abp_pass(const AlgebraicCode& code, const float* llr, size_t count, float* extrinsic)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(abp_pass_simd)(code, llr, count, extrinsic);
}

void doubts(const float* llr, size_t count, float* doubt)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(doubts_simd)(llr, count, doubt);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// What the detectors share: one symbol per lane, filtered on the way in.

// Highway includes this file once per instruction set.
#if defined(COOPNET_DETECTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_DETECTION_INL_H
#undef COOPNET_DETECTION_INL_H
#else
#define COOPNET_DETECTION_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "detection.h"
#include "pairs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

using Floats = hn::ScalableTag<float>;
using Float = hn::Vec<Floats>;
using FloatRows = LaneArray<Floats>;

HWY_INLINE Float all(float value) { return hn::Set(Floats(), value); }

/// The sum over i in [first, end) of weights[i] times row i.
HWY_INLINE Float weighted_sum(const float* weights, const FloatRows& rows, size_t first, size_t end)
{
    Float sum = all(0);
    for (size_t i = first; i < end; ++i) {
        sum = hn::Add(sum, hn::Mul(all(weights[i]), rows.get(i)));
    }
    return sum;
}

/// 2 x'v - x'Cx for a pair's four values of x, less what they share. `cross` is C's off-diagonal.
HWY_INLINE Pairs<Floats> pair_logs(Float sensor, Float destination, float cross)
{
    const Float sum = hn::Mul(all(2), hn::Add(sensor, destination));
    const Float difference = hn::Mul(all(2), hn::Sub(sensor, destination));
    const Float apart = all(4 * cross);
    return {hn::Neg(sum), hn::Add(apart, difference), hn::Sub(apart, difference), sum};
}

/// A vector's worth of a run's symbols.
class SymbolLanes
{
public:
    explicit SymbolLanes(const DetectionRun& run)
        : filtered(2 * run.pairs), d_run(run), d_received(2 * run.received.size()), d_erased(1),
          d_tail(4 * lanes())
    {
    }

    static size_t lanes() { return hn::Lanes(Floats()); }

    /// Moves to the symbols from `first` on.
    void seek(size_t first)
    {
        d_first = first;
        d_count = std::min(lanes(), d_run.symbols - first);
    }

    void filter()
    {
        Float magnitude = all(0);
        for (size_t antenna = 0; antenna < d_run.received.size(); ++antenna) {
            Float real = all(0);
            Float imag = all(0);
            const auto* samples = reinterpret_cast<const float*>(d_run.received[antenna] + d_first);
            hn::LoadInterleaved2(Floats(), padded(samples, 2), real, imag);
            d_received.set(2 * antenna, real);
            d_received.set(2 * antenna + 1, imag);
            magnitude = hn::Add(magnitude, hn::Add(hn::Abs(real), hn::Abs(imag)));
        }
        const auto erased = hn::Not(hn::IsFinite(magnitude));
        d_erased.set(0, hn::VecFromMask(Floats(), erased));
        const size_t inputs = 2 * d_run.received.size();
        for (size_t row = 0; row < 2 * d_run.pairs; ++row) {
            Float value = weighted_sum(&d_run.filter[row * inputs], d_received, 0, inputs);
            value = hn::IfThenZeroElse(hn::Or(erased, hn::IsNaN(value)), value);
            filtered.set(row, hn::Min(hn::Max(value, all(-1e8F)), all(1e8F)));
        }
    }

    /// The probabilities of the pair at `place` in the run's order, the largest 1.
    Pairs<Floats> prior(size_t place)
    {
        if (d_run.priors == nullptr) {
            return {all(1), all(1), all(1), all(1)};
        }
        return from_logs(load_pairs(Floats(), padded(d_run.priors + offset(place), 4)));
    }

    void write(size_t place, const Pairs<Floats>& logs)
    {
        const Float erased = d_erased.get(0);
        const auto kept = each(logs, [&](Float log) HWY_ATTR { return hn::AndNot(erased, log); });
        if (d_count == lanes()) {
            store_pairs(kept, d_run.out + offset(place));
        } else {
            store_pairs(kept, d_tail.data());
            std::copy_n(d_tail.data(), 4 * d_count, d_run.out + offset(place));
        }
    }

    FloatRows filtered;

private:
    size_t offset(size_t place) const { return d_run.order[place] * d_run.stride + 4 * d_first; }

    const float* padded(const float* values, size_t per_symbol)
    {
        if (d_count == lanes()) {
            return values;
        }
        std::fill(std::copy_n(values, per_symbol * d_count, d_tail.begin()), d_tail.end(), 0);
        return d_tail.data();
    }

    const DetectionRun& d_run;
    FloatRows d_received;
    FloatRows d_erased;
    std::vector<float> d_tail;
    size_t d_first = 0;
    size_t d_count = 0;
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

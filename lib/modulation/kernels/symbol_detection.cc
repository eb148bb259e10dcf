// SPDX-License-Identifier: GPL-3.0-or-later
// Exact detection where each lane has its own channel, so that nothing is computed per state.
#include "detection.h"

#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/symbol_detection.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/lanes-inl.h"
#include "base/kernels/series-inl.h"
#include "base/kernels/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Stream 2j is pair j's sensor and 2j + 1 its destination. Bit i of a vector's index is stream
/// i's.
class SymbolDetector
{
public:
    using D = hn::ScalableTag<float>;
    using V = hn::Vec<D>;

    SymbolDetector(const DetectionRun& run, const Gain* states)
        : d_run(run), d_states(states), d_antennas(run.received.size()), d_streams(2 * run.pairs),
          d_columns(2 * d_antennas * (d_streams + 1)), d_costs(size_t{1} << d_streams),
          d_pulls(size_t{1} << d_streams), d_priors(4 * run.pairs), d_sums(4 * run.pairs)
    {
    }

    static size_t lanes() { return hn::Lanes(D()); }

    void detect(size_t first, size_t count)
    {
        const size_t state_floats = 2 * d_antennas * d_streams;
        transpose(reinterpret_cast<const float*>(d_states) + first * state_floats, state_floats,
                  count, state_floats, d_columns.data(), lanes());
        for (size_t antenna = 0; antenna < d_antennas; ++antenna) {
            transpose(reinterpret_cast<const float*>(d_run.received[antenna] + first), 2, count, 2,
                      d_columns.data() + row_of(d_streams, antenna) * lanes(), lanes());
        }
        for (size_t pair = 0; d_run.priors != nullptr && pair < d_run.pairs; ++pair) {
            transpose(d_run.priors + pair * d_run.stride + 4 * first, 4, count, 4,
                      d_priors.data() + 4 * pair * lanes(), lanes());
            priors_to_costs(pair);
        }
        fill_costs();
        marginalise();
        for (size_t pair = 0; pair < d_run.pairs; ++pair) {
            transpose(d_sums.data() + 4 * pair * lanes(), lanes(), 4, count,
                      d_run.out + pair * d_run.stride + 4 * first, 4);
        }
    }

private:
    static V all(float value) { return hn::Set(D(), value); }

    /// Where a real part lies. The column after the streams' is the received samples.
    size_t row_of(size_t column, size_t antenna) const
    {
        return column == d_streams
                   ? 2 * (d_antennas * d_streams + antenna)
                   : 2 * (antenna * d_streams + column / 2 + column % 2 * d_run.pairs);
    }

    V product(size_t first, size_t second) const
    {
        V sum = all(0);
        for (size_t part = 0; part < 2 * d_antennas; ++part) {
            sum = hn::Add(sum, hn::Mul(d_columns.get(row_of(first, part / 2) + part % 2),
                                       d_columns.get(row_of(second, part / 2) + part % 2)));
        }
        return sum;
    }

    void priors_to_costs(size_t pair)
    {
        V best = d_priors.get(4 * pair);
        for (size_t row = 4 * pair; row < 4 * pair + 4; ++row) {
            best = hn::Max(best, d_priors.get(row));
        }
        for (size_t row = 4 * pair; row < 4 * pair + 4; ++row) {
            const V cost = hn::Sub(best, d_priors.get(row));
            d_priors.set(row, hn::IfThenZeroElse(hn::IsNaN(cost), hn::Min(cost, all(30))));
        }
    }

    /// |y - Hx|^2 for every x, less what they share. Each stream doubles the table.
    void fill_costs()
    {
        V strongest = all(strongest_column);
        V total = product(d_streams, d_streams);
        for (size_t stream = 0; stream < d_streams; ++stream) {
            const V power = product(stream, stream);
            strongest = hn::Max(strongest, power);
            total = hn::Add(total, power);
        }
        const auto sound = hn::IsFinite(total);
        const V scale = hn::Div(all(2 * strongest_column), strongest);
        const auto scaled = [&](size_t first, size_t second) HWY_ATTR {
            return hn::IfThenElseZero(sound, hn::Mul(scale, product(first, second)));
        };
        d_costs.set(0, all(0));
        for (size_t stream = 0; stream < d_streams; ++stream) {
            d_pulls.set(0, scaled(stream, d_streams));
            for (size_t earlier = 0; earlier < stream; ++earlier) {
                const V coupling = scaled(stream, earlier);
                split(d_pulls, earlier, [&](size_t) HWY_ATTR { return coupling; });
            }
            split(d_costs, stream, [&](size_t index) HWY_ATTR { return d_pulls.get(index); });
        }
        for (size_t pair = 0; d_run.priors != nullptr && pair < d_run.pairs; ++pair) {
            for (size_t index = 0; index < size_t{1} << d_streams; ++index) {
                d_costs.set(index, hn::Add(d_costs.get(index), d_priors.get(bin(pair, index))));
            }
        }
    }

    /// Each entry gains its change where this bit is 0, and loses it where it is 1.
    template <class Change>
    static HWY_INLINE void split(LaneArray<D>& table, size_t bit, Change change)
    {
        for (size_t index = 0; index < size_t{1} << bit; ++index) {
            table.set(index + (size_t{1} << bit), hn::Sub(table.get(index), change(index)));
            table.set(index, hn::Add(table.get(index), change(index)));
        }
    }

    static size_t bin(size_t pair, size_t index) { return 4 * pair + (index >> (2 * pair)) % 4; }

    void marginalise()
    {
        const size_t vectors = size_t{1} << d_streams;
        V least = d_costs.get(0);
        for (size_t index = 1; index < vectors; ++index) {
            least = hn::Min(least, d_costs.get(index));
        }
        std::fill_n(d_sums.data(), 4 * d_run.pairs * lanes(), 0);
        for (size_t index = 0; index < vectors; ++index) {
            const V chance = exp_negative(D(), hn::Sub(d_costs.get(index), least), 80);
            for (size_t pair = 0; pair < d_run.pairs; ++pair) {
                d_sums.set(bin(pair, index), hn::Add(d_sums.get(bin(pair, index)), chance));
            }
        }
        for (size_t row = 0; row < 4 * d_run.pairs; ++row) {
            d_sums.set(row, hn::Sub(d_priors.get(row), negative_log(D(), d_sums.get(row))));
        }
    }

    const DetectionRun& d_run;
    const Gain* d_states;
    size_t d_antennas;
    size_t d_streams;
    LaneArray<D> d_columns;
    LaneArray<D> d_costs;
    LaneArray<D> d_pulls; // towards a stream's being 1, for each value of the streams before it
    LaneArray<D> d_priors;
    LaneArray<D> d_sums;
};

void detect_each(const DetectionRun& run, const Gain* states)
{
    SymbolDetector detector(run, states);
    for (size_t first = 0; first < run.symbols; first += SymbolDetector::lanes()) {
        detector.detect(first, std::min(SymbolDetector::lanes(), run.symbols - first));
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(detect_each);

void detect_each_exactly(const DetectionRun& run, const Gain* states)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(detect_each)(run, states);
}

} // namespace gr::coopnet
#endif

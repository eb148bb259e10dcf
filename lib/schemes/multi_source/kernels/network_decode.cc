// SPDX-License-Identifier: GPL-3.0-or-later
// One symbol per lane. A word has the K own bits and then the K parities, and its cost is the sum
// of |LLR| where it disagrees with the hard decisions. Costs are never subtracted before the end,
// so a huge soft value cannot swamp the small ones that tell the best words apart.
#include <gnuradio/coopnet/kernels/network_decode.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schemes/multi_source/kernels/network_decode.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Words = hn::RebindToUnsigned<Floats>;
using Float = hn::Vec<Floats>;
using Word = hn::Vec<Words>;
using FloatRows = LaneArray<Floats>;

/// Small enough that 32 of them have a finite sum, which is still below `unreached`.
constexpr float certain = 1e36F;
constexpr float unreached = 1e38F;

HWY_INLINE Float all(float value) { return hn::Set(Floats(), value); }

HWY_INLINE Word only(size_t position) { return hn::Set(Words(), 1U << position); }

HWY_INLINE hn::Mask<Floats> has(Word word, size_t position)
{
    return hn::RebindMask(Floats(), hn::TestBit(word, only(position)));
}

/// Each source's word when it alone sends a 1.
std::vector<uint32_t> generator_of(const std::vector<SourceSet>& parities)
{
    const size_t sources = parities.size();
    std::vector<uint32_t> rows(sources);
    for (size_t source = 0; source < sources; ++source) {
        rows[source] = 1U << source;
        for (size_t parity = 0; parity < sources; ++parity) {
            rows[source] |= (parities[parity] >> source & 1U) << (sources + parity);
        }
    }
    return rows;
}

/// Tries every message. Each is split in two halves, and so is its parity, which leaves four
/// tables of 2^(K/2) costs: they stay in the first-level cache, where one of 2^K would not.
class Enumeration
{
public:
    explicit Enumeration(const std::vector<uint32_t>& generator)
        : d_sources(generator.size()), d_low(d_sources / 2), d_high(d_sources - d_low),
          d_parity_of_low(parities_of(generator, 0, d_low)),
          d_parity_of_high(parities_of(generator, d_low, d_high)), d_own_low(1U << d_low),
          d_own_high(1U << d_high), d_parity_low(1U << d_low), d_parity_high(1U << d_high),
          d_best_low(1U << d_low), d_best_high(1U << d_high)
    {
    }

    void decode(const FloatRows& llr, FloatRows& posteriors)
    {
        tabulate(llr, 0, d_low, d_own_low);
        tabulate(llr, d_low, d_high, d_own_high);
        tabulate(llr, d_sources, d_low, d_parity_low);
        tabulate(llr, d_sources + d_low, d_high, d_parity_high);
        const size_t shift = d_low;
        const size_t lows = size_t{1} << shift;
        const size_t lanes = hn::Lanes(Floats());
        // Through plain pointers, since a vector store would make the compiler reload members.
        const uint32_t* parity_of_low = d_parity_of_low.data();
        const float* own_low = d_own_low.data();
        const float* parity_low = d_parity_low.data();
        const float* parity_high = d_parity_high.data();
        float* best_low = d_best_low.data();
        const auto row = [lanes](const float* table, size_t index)
                             HWY_ATTR { return hn::Load(Floats(), table + index * lanes); };
        std::fill_n(best_low, lows * lanes, unreached);
        for (size_t high = 0; high < d_parity_of_high.size(); ++high) {
            const Float own_high = d_own_high.get(high);
            const uint32_t parity_of_high = d_parity_of_high[high];
            Float best = all(unreached);
            for (size_t low = 0; low < lows; ++low) {
                const uint32_t parity = parity_of_high ^ parity_of_low[low];
                const Float cost = hn::Add(hn::Add(own_high, row(own_low, low)),
                                           hn::Add(row(parity_low, parity & (lows - 1)),
                                                   row(parity_high, parity >> shift)));
                best = hn::Min(best, cost);
                hn::Store(hn::Min(row(best_low, low), cost), Floats(), best_low + low * lanes);
            }
            d_best_high.set(high, best);
        }
        marginalise(d_best_low, 0, d_low, posteriors);
        marginalise(d_best_high, d_low, d_high, posteriors);
    }

private:
    static std::vector<uint32_t> parities_of(const std::vector<uint32_t>& generator, size_t first,
                                             size_t bits)
    {
        std::vector<uint32_t> parities(size_t{1} << bits);
        for (size_t bit = 0, count = 1; bit < bits; ++bit, count *= 2) {
            for (size_t i = 0; i < count; ++i) {
                parities[count + i] = parities[i] ^ generator[first + bit] >> generator.size();
            }
        }
        return parities;
    }

    /// The cost of every value of `bits` positions from `first` on. Each position doubles it.
    static void tabulate(const FloatRows& llr, size_t first, size_t bits, FloatRows& costs)
    {
        costs.set(0, all(0));
        for (size_t bit = 0, count = 1; bit < bits; ++bit, count *= 2) {
            const Float of_zero = hn::Max(llr.get(first + bit), all(0));
            const Float of_one = hn::Sub(of_zero, llr.get(first + bit));
            for (size_t i = 0; i < count; ++i) {
                costs.set(count + i, hn::Add(costs.get(i), of_one));
                costs.set(i, hn::Add(costs.get(i), of_zero));
            }
        }
    }

    /// Compares the table's halves for its top bit, and then folds them for the next.
    static void marginalise(FloatRows& best, size_t first, size_t bits, FloatRows& posteriors)
    {
        for (size_t bit = bits; bit-- > 0;) {
            const size_t half = size_t{1} << bit;
            Float with_zero = all(unreached);
            Float with_one = all(unreached);
            for (size_t i = 0; i < half; ++i) {
                with_zero = hn::Min(with_zero, best.get(i));
                with_one = hn::Min(with_one, best.get(half + i));
                best.set(i, hn::Min(best.get(i), best.get(half + i)));
            }
            posteriors.set(first + bit, hn::Sub(with_zero, with_one));
        }
    }

    size_t d_sources, d_low, d_high;
    std::vector<uint32_t> d_parity_of_low, d_parity_of_high;
    FloatRows d_own_low, d_own_high, d_parity_low, d_parity_high, d_best_low, d_best_high;
};

/// Ordered statistics of order 2. Every lane eliminates with pivots of its own.
class OrderedStatistics
{
public:
    explicit OrderedStatistics(std::vector<uint32_t> generator)
        : d_generator(std::move(generator)), d_sources(d_generator.size()),
          d_reliability(2 * d_sources), d_rows(d_sources), d_pivots(d_sources),
          d_errors(1 + d_sources * (d_sources + 1) / 2),
          d_costs(1 + d_sources * (d_sources + 1) / 2)
    {
    }

    void decode(const FloatRows& llr, FloatRows& posteriors)
    {
        Word decisions = hn::Zero(Words());
        for (size_t position = 0; position < 2 * d_sources; ++position) {
            const auto one = hn::RebindMask(Words(), hn::Gt(llr.get(position), all(0)));
            decisions = hn::Or(decisions, hn::IfThenElseZero(one, only(position)));
            d_reliability.set(position, hn::Abs(llr.get(position)));
        }
        eliminate();
        const size_t count = list_errors(decisions);
        for (size_t i = 0; i < count; ++i) {
            d_costs.set(i, cost_of(d_errors.get(i)));
        }
        // The rows span all messages, so the list has both values of every bit.
        for (size_t source = 0; source < d_sources; ++source) {
            Float kept = all(unreached);
            Float flipped = all(unreached);
            for (size_t i = 0; i < count; ++i) {
                const auto flips = has(d_errors.get(i), source);
                kept = hn::Min(kept, hn::IfThenElse(flips, all(unreached), d_costs.get(i)));
                flipped = hn::Min(flipped, hn::IfThenElse(flips, d_costs.get(i), all(unreached)));
            }
            posteriors.set(source, hn::IfThenElse(has(decisions, source), hn::Sub(flipped, kept),
                                                  hn::Sub(kept, flipped)));
        }
    }

private:
    /// Each row in turn clears its most reliable position from the others. That gives the
    /// pivots which sorting the positions first would give.
    void eliminate()
    {
        for (size_t row = 0; row < d_sources; ++row) {
            d_rows.set(row, hn::Set(Words(), d_generator[row]));
        }
        for (size_t row = 0; row < d_sources; ++row) {
            const Word word = d_rows.get(row);
            Word pivot = hn::Zero(Words());
            Float top = all(-1);
            for (size_t position = 0; position < 2 * d_sources; ++position) {
                const Float offer =
                    hn::IfThenElse(has(word, position), d_reliability.get(position), all(-1));
                const auto better = hn::RebindMask(Words(), hn::Gt(offer, top));
                pivot = hn::IfThenElse(better, only(position), pivot);
                top = hn::Max(top, offer);
            }
            for (size_t other = 0; other < d_sources; ++other) {
                const Word old = d_rows.get(other);
                d_rows.set(other, hn::Xor(old, hn::IfThenElseZero(hn::TestBit(old, pivot), word)));
            }
            d_rows.set(row, word);
            d_pivots.set(row, pivot);
        }
    }

    /// Where each candidate differs from the decisions: at none of the pivots, at one, or at two.
    size_t list_errors(Word decisions)
    {
        Word errors = decisions;
        for (size_t row = 0; row < d_sources; ++row) {
            const auto one = hn::TestBit(decisions, d_pivots.get(row));
            errors = hn::Xor(errors, hn::IfThenElseZero(one, d_rows.get(row)));
        }
        size_t count = 0;
        d_errors.set(count++, errors);
        for (size_t row = 0; row < d_sources; ++row) {
            const Word single = hn::Xor(errors, d_rows.get(row));
            d_errors.set(count++, single);
            for (size_t other = 0; other < row; ++other) {
                d_errors.set(count++, hn::Xor(single, d_rows.get(other)));
            }
        }
        return count;
    }

    /// Two sums, so that neither waits for the other.
    HWY_INLINE Float cost_of(Word errors) const
    {
        const auto at = [&](size_t position) HWY_ATTR {
            return hn::IfThenElseZero(has(errors, position), d_reliability.get(position));
        };
        Float own = all(0);
        Float parity = all(0);
        for (size_t source = 0; source < d_sources; ++source) {
            own = hn::Add(own, at(source));
            parity = hn::Add(parity, at(d_sources + source));
        }
        return hn::Add(own, parity);
    }

    std::vector<uint32_t> d_generator;
    size_t d_sources;
    FloatRows d_reliability;
    LaneArray<Words> d_rows, d_pivots, d_errors;
    FloatRows d_costs;
};

template <class Method>
void decode_all(const std::vector<SourceSet>& parities, const std::vector<const float*>& llr,
                size_t symbols, const std::vector<float*>& posteriors)
{
    const size_t sources = parities.size();
    const size_t lanes = hn::Lanes(Floats());
    Method method(generator_of(parities));
    FloatRows in(2 * sources);
    FloatRows out(sources);
    for (size_t first = 0; first < symbols; first += lanes) {
        const size_t count = std::min(lanes, symbols - first);
        for (size_t position = 0; position < 2 * sources; ++position) {
            if (position >= sources && parities[position - sources] == 0) {
                continue;
            }
            const float* from = llr[position] + first;
            if (count < lanes) {
                std::copy_n(from, count, in.data() + position * lanes);
                from = in.data() + position * lanes;
            }
            const Float raw = hn::LoadU(Floats(), from);
            const Float value = hn::IfThenZeroElse(hn::IsNaN(raw), raw);
            in.set(position, hn::Min(hn::Max(value, all(-certain)), all(certain)));
        }
        method.decode(in, out);
        for (size_t source = 0; source < sources; ++source) {
            if (count < lanes) {
                std::copy_n(out.data() + source * lanes, count, posteriors[source] + first);
            } else {
                hn::StoreU(out.get(source), Floats(), posteriors[source] + first);
            }
        }
    }
}

} // namespace

void decode_network(bool enumerate, const std::vector<SourceSet>& parities,
                    const std::vector<const float*>& llr, size_t symbols,
                    const std::vector<float*>& posteriors)
{
    if (enumerate) {
        decode_all<Enumeration>(parities, llr, symbols, posteriors);
    } else {
        decode_all<OrderedStatistics>(parities, llr, symbols, posteriors);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(decode_network);

NetworkDecoder::NetworkDecoder(int64_t sources, const std::string& method)
    : d_sources(require_range("sources", sources, min_sources, max_sources)),
      d_enumerates(method == "ml" || (method == "auto" && d_sources <= most_enumerated))
{
    require_choice("decoder", method, {"auto", "ml", "osd"});
    select_simd();
}

void NetworkDecoder::decode(const std::vector<SourceSet>& parities,
                            const std::vector<const float*>& llr, size_t symbols,
                            const std::vector<float*>& posteriors) const
{
    require(parities.size() == d_sources && llr.size() == 2 * d_sources &&
                posteriors.size() == d_sources,
            "this decoder is for ", d_sources, " sources");
    HWY_DYNAMIC_DISPATCH(decode_network)(d_enumerates, parities, llr, symbols, posteriors);
}

} // namespace gr::coopnet
#endif

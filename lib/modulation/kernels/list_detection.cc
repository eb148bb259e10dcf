// SPDX-License-Identifier: GPL-3.0-or-later
// A breadth-first list sphere decoder, one symbol per lane.
//
// Our codes work where thousands of vectors are about equally likely, so the few best say little
// and look far too sure. Two things make up for that. The list is a priority sample: heavy paths
// always stay, light ones stay by lot and carry the weight of those dropped. And each member votes
// with a pair's whole distribution given its other pairs, not just with its own value.
#include <gnuradio/coopnet/kernels/random.h>

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/list_detection.cc"
#include <hwy/foreach_target.h>

#include "detection-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

constexpr size_t list_size = 32;
constexpr size_t children = 4 * list_size;

using Ints = hn::RebindToSigned<Floats>;
using IntRows = LaneArray<Ints>;

/// ln(2 * children * u) for each child of each layer, where u is its lot in (0, 1). The lots are
/// evenly spread rather than independent, and fixed, so that a symbol's result depends on nothing
/// else.
inline const std::vector<float>& lots()
{
    static const std::vector<float> table = [] {
        std::vector<float> logs;
        Random random(0, 0);
        std::vector<uint32_t> ranks(children);
        for (int layer = 0; layer < max_sensors; ++layer) {
            std::iota(ranks.begin(), ranks.end(), 0);
            random.shuffle(ranks);
            for (const uint32_t rank : ranks) {
                logs.push_back(static_cast<float>(std::log(2.0 * rank + 1)));
            }
        }
        return logs;
    }();
    return table;
}

/// Orders `count` vectors that rise and then fall, or the reverse.
template <size_t count, bool rising, class V>
HWY_INLINE void merge(V* keys)
{
    if constexpr (count > 1) {
        for (size_t i = 0; i < count / 2; ++i) {
            const V low = hn::Min(keys[i], keys[i + count / 2]);
            const V high = hn::Max(keys[i], keys[i + count / 2]);
            keys[i] = rising ? low : high;
            keys[i + count / 2] = rising ? high : low;
        }
        merge<count / 2, rising>(keys);
        merge<count / 2, rising>(keys + count / 2);
    }
}

template <size_t count, bool rising, class V>
HWY_INLINE void bitonic_sort(V* keys)
{
    if constexpr (count > 1) {
        bitonic_sort<count / 2, true>(keys);
        bitonic_sort<count / 2, false>(keys + count / 2);
        merge<count, rising>(keys);
    }
}

// Through plain pointers, since a vector store would make the compiler reload members.
HWY_INLINE Float row_of(const float* rows, size_t row)
{
    return hn::Load(Floats(), rows + row * hn::Lanes(Floats()));
}

HWY_INLINE void put(float* rows, size_t row, Float value)
{
    hn::Store(value, Floats(), rows + row * hn::Lanes(Floats()));
}

class ListSearch
{
public:
    explicit ListSearch(const DetectionRun& run)
        : d_run(run), d_size(2 * run.pairs), d_symbols(run), d_gram(d_size * d_size),
          d_costs(list_size), d_paths(list_size), d_child_costs(children), d_old_paths(list_size),
          d_signs(d_size * list_size), d_before(2 * list_size), d_after(2 * list_size),
          d_weights(list_size), d_matched(d_size), d_priors(2 * d_size)
    {
        for (size_t i = 0; i < d_size * d_size; ++i) {
            for (size_t row = 0; row < d_size; ++row) {
                d_gram[i] += triangle(row)[i / d_size] * triangle(row)[i % d_size];
            }
        }
    }

    void run()
    {
        for (size_t first = 0; first < d_run.symbols; first += d_symbols.lanes()) {
            d_symbols.seek(first);
            d_symbols.filter();
            d_costs.set(0, all(0));
            d_paths.set(0, hn::Zero(Ints()));
            d_members = 1;
            for (size_t place = d_run.pairs; place-- > 0;) {
                extend(place);
                keep_children(place);
            }
            vote();
        }
    }

private:
    const float* triangle(size_t row) const { return &d_run.coupling[row * d_size]; }

    /// Each member's x from row `first` on. Bit i of its path is set where x[i] is +1.
    void unpack(size_t first)
    {
        float* signs = d_signs.data();
        for (size_t member = 0, size = d_size; member < d_members; ++member) {
            auto bits = hn::ShiftLeftSame(d_paths.get(member), static_cast<int>(32 - size));
            for (size_t row = size; row-- > first; bits = hn::Add(bits, bits)) {
                const auto sign = hn::And(hn::BitCast(Floats(), bits), all(-0.F));
                put(signs, row * list_size + member, hn::Xor(all(-1), sign));
            }
        }
    }

    /// For each member, the sums over i in [first, end) of x[i] times weights[i], and times the
    /// next row of weights. With x = +-1, a fused multiply-add rounds as a plain one does.
    void weigh(const float* weights, size_t first, size_t end, FloatRows& sums) const
    {
        constexpr size_t together = 4; // so that no addition waits for the one before
        const float* signs = d_signs.data();
        const float* next_weights = weights + d_size;
        float* out = sums.data();
        for (size_t member = 0, members = d_members; member < members; member += together) {
            std::array<Float, 2 * together> sum;
            sum.fill(all(0));
            for (size_t i = first; i < end; ++i) {
                for (size_t each = 0; each < together; ++each) {
                    const Float x = row_of(signs, i * list_size + member + each);
                    sum[2 * each] = hn::MulAdd(all(weights[i]), x, sum[2 * each]);
                    sum[2 * each + 1] = hn::MulAdd(all(next_weights[i]), x, sum[2 * each + 1]);
                }
            }
            for (size_t each = 0; each < sum.size(); ++each) {
                put(out, 2 * member + each, sum[each]);
            }
        }
    }

    /// The cost of each member with each value of one more pair.
    void extend(size_t place)
    {
        const size_t row = 2 * place;
        const Pairs<Floats> prior = d_symbols.prior(place);
        put_pairs(d_priors, place, prior);
        const Pairs<Floats> bonus = to_logs(prior);
        const Float own = all(triangle(row)[row]);
        const Float cross = all(triangle(row)[row + 1]);
        const Float next = all(triangle(row + 1)[row + 1]);
        const auto plus_square = [](Float sum, Float x)
                                     HWY_ATTR { return hn::Add(sum, hn::Mul(x, x)); };

        unpack(row + 2);
        weigh(triangle(row), row + 2, d_size, d_after);
        for (size_t member = 0; member < d_members; ++member) {
            const Float upper = hn::Sub(d_symbols.filtered.get(row), d_after.get(2 * member));
            const Float lower =
                hn::Sub(d_symbols.filtered.get(row + 1), d_after.get(2 * member + 1));
            const Float with_zero = plus_square(d_costs.get(member), hn::Add(lower, next));
            const Float with_one = plus_square(d_costs.get(member), hn::Sub(lower, next));
            const Float if_zero = hn::Add(upper, cross);
            const Float if_one = hn::Sub(upper, cross);
            put_pairs(d_child_costs, member,
                      {hn::Sub(plus_square(with_zero, hn::Add(if_zero, own)), bonus.p0),
                       hn::Sub(plus_square(with_zero, hn::Sub(if_zero, own)), bonus.p1),
                       hn::Sub(plus_square(with_one, hn::Add(if_one, own)), bonus.p2),
                       hn::Sub(plus_square(with_one, hn::Sub(if_one, own)), bonus.p3)});
            d_old_paths.set(member, d_paths.get(member));
        }
    }

    void keep_children(size_t place)
    {
        const Ints di;
        const int shift = static_cast<int>(2 * place);
        const size_t count = 4 * d_members;
        if (count <= list_size) {
            for (size_t child = 0; child < count; ++child) {
                const auto value = hn::ShiftLeftSame(hn::Set(di, child % 4), shift);
                d_paths.set(child, hn::Or(d_old_paths.get(child / 4), value));
                d_costs.set(child, d_child_costs.get(child));
            }
            d_members = count;
            return;
        }

        Float least = d_child_costs.get(0);
        for (size_t child = 1; child < count; ++child) {
            least = hn::Min(least, d_child_costs.get(child));
        }
        // Positive floats order as integers do, and a key's low bits say which child it is.
        const float* lot = &lots()[place * children];
        const auto index_bits = hn::Set(di, children - 1);
        const auto sorted_keys = [&](size_t first, auto* keys, auto rising) HWY_ATTR {
            for (size_t i = 0; i < list_size; ++i) {
                const Float cost = hn::Sub(d_child_costs.get(first + i), least);
                const Float priority = hn::Add(cost, all(1 + lot[first + i]));
                keys[i] = hn::Or(hn::AndNot(index_bits, hn::BitCast(di, priority)),
                                 hn::Set(di, static_cast<int32_t>(first + i)));
            }
            bitonic_sort<list_size, decltype(rising)::value>(keys);
        };
        hn::Vec<Ints> best[list_size]; // NOLINT(modernize-avoid-c-arrays)
        hn::Vec<Ints> more[list_size]; // NOLINT(modernize-avoid-c-arrays)
        auto best_dropped = hn::Set(di, INT32_MAX);
        sorted_keys(0, best, std::true_type());
        for (size_t first = list_size; first < count; first += list_size) {
            sorted_keys(first, more, std::false_type());
            for (size_t i = 0; i < list_size; ++i) {
                best_dropped = hn::Min(best_dropped, hn::Max(best[i], more[i]));
                best[i] = hn::Min(best[i], more[i]);
            }
            if (first + list_size < count) {
                merge<list_size, true>(best);
            }
        }

        // A survivor weighs at least the best priority that was dropped. That makes it unbiased.
        const float lot_scale = 1 + static_cast<float>(std::log(2.0 * children));
        const Float heaviest_cost = hn::Sub(hn::BitCast(Floats(), best_dropped), all(lot_scale));
        const auto lanes = hn::Set(di, static_cast<int32_t>(d_symbols.lanes()));
        const auto in_lane = [&](auto row)
                                 HWY_ATTR { return hn::Add(hn::Mul(row, lanes), hn::Iota(di, 0)); };
        for (size_t member = 0; member < list_size; ++member) {
            const auto child = hn::And(best[member], index_bits);
            const Float cost = hn::GatherIndex(Floats(), d_child_costs.data(), in_lane(child));
            const auto parent =
                hn::GatherIndex(di, d_old_paths.data(), in_lane(hn::ShiftRight<2>(child)));
            d_costs.set(member, hn::Min(hn::Sub(cost, least), heaviest_cost));
            d_paths.set(member,
                        hn::Or(parent, hn::ShiftLeftSame(hn::And(child, hn::Set(di, 3)), shift)));
        }
        d_members = list_size;
    }

    void vote()
    {
        Float least_cost = d_costs.get(0);
        for (size_t member = 1; member < d_members; ++member) {
            least_cost = hn::Min(least_cost, d_costs.get(member));
        }
        for (size_t column = 0; column < d_size; ++column) {
            Float matched = all(0);
            for (size_t row = 0; row <= column; ++row) {
                matched = hn::Add(matched,
                                  hn::Mul(all(triangle(row)[column]), d_symbols.filtered.get(row)));
            }
            d_matched.set(column, matched);
        }
        for (size_t member = 0; member < d_members; ++member) {
            d_weights.set(member,
                          exp_negative(Floats(), hn::Sub(d_costs.get(member), least_cost), 30));
        }
        unpack(0);
        for (size_t place = 0; place < d_run.pairs; ++place) {
            d_symbols.write(place, to_logs(votes_on(place)));
        }
    }

    /// Each stage has a loop of its own: the processor overlaps short iterations, not long ones.
    HWY_INLINE Pairs<Floats> votes_on(size_t place)
    {
        const size_t own = 2 * place;
        weigh(&d_gram[own * d_size], 0, own, d_before);
        weigh(&d_gram[own * d_size], own + 2, d_size, d_after);
        const size_t members = d_members;
        const float cross = d_gram[own * d_size + own + 1];
        const Float sensor = d_matched.get(own);
        const Float destination = d_matched.get(own + 1);
        const float* before = d_before.data();
        const float* after = d_after.data();
        float* given_others = d_child_costs.data();
        for (size_t member = 0; member < members; ++member) {
            const auto others = [&](size_t row) HWY_ATTR {
                return hn::Add(row_of(before, row), row_of(after, row));
            };
            const auto logs = pair_logs(hn::Sub(sensor, others(2 * member)),
                                        hn::Sub(destination, others(2 * member + 1)), cross);
            const Float top = largest(logs);
            put(given_others, 4 * member, hn::Sub(top, logs.p0));
            put(given_others, 4 * member + 1, hn::Sub(top, logs.p1));
            put(given_others, 4 * member + 2, hn::Sub(top, logs.p2));
            put(given_others, 4 * member + 3, hn::Sub(top, logs.p3));
        }
        for (size_t row = 0; row < 4 * members; ++row) {
            put(given_others, row, exp_negative(Floats(), row_of(given_others, row), 40));
        }
        const auto prior = get_pairs(d_priors, place);
        Pairs<Floats> votes{all(0), all(0), all(0), all(0)};
        for (size_t member = 0; member < members; ++member) {
            // Dividing by the whole posterior leaves the pair's own prior out of the vote.
            const auto given = get_pairs(d_child_costs, member);
            const auto joint = product(given, prior);
            const Float share =
                hn::Div(d_weights.get(member),
                        hn::Add(hn::Add(joint.p0, joint.p1), hn::Add(joint.p2, joint.p3)));
            votes = {hn::Add(votes.p0, hn::Mul(share, given.p0)),
                     hn::Add(votes.p1, hn::Mul(share, given.p1)),
                     hn::Add(votes.p2, hn::Mul(share, given.p2)),
                     hn::Add(votes.p3, hn::Mul(share, given.p3))};
        }
        return votes;
    }

    const DetectionRun& d_run;
    size_t d_size;
    SymbolLanes d_symbols;
    std::vector<float> d_gram;
    size_t d_members = 0;
    FloatRows d_costs;
    IntRows d_paths;
    FloatRows d_child_costs;
    IntRows d_old_paths;
    FloatRows d_signs;
    /// What the pairs before and after one add to its two rows.
    FloatRows d_before;
    FloatRows d_after;
    FloatRows d_weights;
    FloatRows d_matched;
    FloatRows d_priors;
};

void search_list(const DetectionRun& run) { ListSearch(run).run(); }

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(search_list);

void detect_by_list(const DetectionRun& run) { HWY_DYNAMIC_DISPATCH(search_list)(run); }

} // namespace gr::coopnet
#endif

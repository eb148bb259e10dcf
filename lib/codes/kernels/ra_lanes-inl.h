// SPDX-License-Identifier: GPL-3.0-or-later
// Sum-product on an RA code's graph, one frame per lane.
//
// A recursion along the accumulator would wait for its own last result. So the accumulator is cut
// into segments that advance together, one step each per tick, and start from what their
// neighbours found. In a full batch each segment has its own vector; in a small one they share a
// vector. The arithmetic is the same, and so is the result.
//
// In 16-bit lanes a bit's node keeps the total of its messages, and a check takes its own off that.
// A total of bytes would saturate, so there a check adds up the others.

// Highway includes this file once per instruction set.
#if defined(COOPNET_RA_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_RA_LANES_INL_H
#undef COOPNET_RA_LANES_INL_H
#else
#define COOPNET_RA_LANES_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "ra_rows-inl.h"

#include <gnuradio/coopnet/kernels/ra_code.h>

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// A batch of received words.
struct RaWords {
    const RaCode& code;
    const float* llr;
    /// Null, or a flag for each frame in 8 bits: whether nearly all its beliefs end saturated.
    uint8_t* saturated = nullptr;
};

/// Nodes are numbered: the k information bits, the sent sums, one that stands for every punctured
/// sum, and a known bit that pads the last segment. `with_sum_beliefs` costs a store per step, and
/// lets extrinsic() cover the sums.
template <class D, bool with_sum_beliefs>
class RaLanes
{
public:
    using V = hn::Vec<D>;
    using T = hn::TFromD<D>;
    static constexpr bool keeps_totals = sizeof(T) > 1;

    explicit RaLanes(const RaWords& words)
        : d_code(words.code), d_llr(words.llr), d_saturated(words.saturated), d_k(d_code.k()),
          d_sums(d_code.sent_steps().size()),
          d_message_limit(static_cast<T>((bit_limit - evidence_limit) / (d_code.repeat() - 1))),
          d_segments(d_code.step_bits().size() > longest_uncut ? max_segments : 1),
          d_ticks(hwy::DivCeil(d_code.step_bits().size(), d_segments)), d_nodes(d_k + d_sums + 2),
          d_to_bit(d_ticks * d_segments + 1), d_forward(window_steps + d_segments),
          d_priors(keeps_totals ? 0 : window_steps), d_totals(keeps_totals ? 0 : d_k),
          d_starts(d_segments + 1),
          d_backward((d_ticks * d_segments / window_steps + 1) * (d_segments + 1)),
          d_failing(d_segments), d_to_sum(with_sum_beliefs ? d_k + d_sums + 1 : 0)
    {
        const auto punctured = static_cast<uint32_t>(d_k + d_sums);
        std::vector<uint32_t> sums(d_code.step_bits().size(), punctured);
        auto node = static_cast<uint32_t>(d_k);
        for (const uint32_t step : d_code.sent_steps()) {
            sums[step] = node++;
        }
        d_sum_nodes = by_tick(sums, punctured);
        d_bit_nodes = by_tick(d_code.step_bits(), punctured + 1);
        d_nodes.set(punctured + 1, hn::Set(D(), bit_limit));
        if constexpr (!keeps_totals) {
            find_others();
        }
    }

    /// The node of a position in the sent word.
    size_t node_at(size_t position) const { return position + (d_code.systematic() ? 0 : d_k); }

    void load(const Assignments& assignments)
    {
        d_nodes.fill(assignments, 0, node_at(0));
        d_nodes.load(assignments, d_llr, d_code.n(), node_at(0));
        d_to_bit.fill(assignments, 0);
        d_starts.fill(assignments, 0);
        d_backward.fill(assignments, 0);
        d_to_sum.fill(assignments, 0);
    }

    template <class Wide>
    void take(const Assignments& assignments, const RaLanes<Wide, with_sum_beliefs>& wide)
    {
        d_nodes.take(assignments, wide.d_nodes);
        d_to_bit.take(assignments, wide.d_to_bit);
        d_starts.take(assignments, wide.d_starts);
        d_backward.take(assignments, wide.d_backward);
        d_to_sum.take(assignments, wide.d_to_sum);
    }

    void store(const Assignments& assignments, Decoded out)
    {
        if (!keeps_totals && !assignments.empty()) {
            add_up_totals(assignments);
        }
        (keeps_totals ? d_nodes : d_totals).store(assignments, d_k, out);
    }

    /// All that is known of a node, but for the evidence that was `added` to it.
    V extrinsic(size_t node, V added) const
    {
        V known = hn::Sub(d_nodes.get(node), added);
        if constexpr (keeps_totals) {
            return node < d_k ? known : hn::Add(known, d_to_sum.get(node));
        } else {
            known = node < d_k ? with_messages(node, known)
                               : hn::SaturatedAdd(known, d_to_sum.get(node));
            return limited(D(), known);
        }
    }

    /// What is added to a node over time must stay within channel_limit.
    void add_evidence(size_t node, V change)
    {
        d_nodes.set(node, hn::Add(d_nodes.get(node), change));
    }

    /// One iteration. Negative in the lanes where a check failed.
    V iterate()
    {
        d_starts.set(0, hn::Set(D(), bit_limit)); // the accumulator starts at 0
        if (d_segments == 1) {
            Sweep<1>(*this).run();
        } else {
            Sweep<max_segments>(*this).run();
        }
        V failing = hn::Zero(D());
        for (size_t segment = 0; segment < d_segments; ++segment) {
            failing = hn::Or(failing, d_failing.get(segment));
        }
        return failing;
    }

private:
    template <class, bool>
    friend class RaLanes;

    static constexpr size_t max_segments = 4;
    static constexpr size_t second_level_cache = size_t{1} << 20; // bytes, as is usual
    static constexpr size_t longest_uncut = 128;
    // Both passes cover a window of ticks while it is in the first-level cache. The backward pass
    // starts from what the next window left in the iteration before.
    static constexpr size_t window_steps = 256;

    // No sum overflows: a bit's message stays within bit_limit, and a message along the
    // accumulator within bit_limit + evidence_limit, which is under half the range.
    // Bytes are instead held to the channel's limit after every sum.
    static constexpr int evidence_limit = keeps_totals ? 2 * channel_limit<T> : 0;
    static constexpr int bit_limit = std::numeric_limits<T>::max() / 2 - evidence_limit;

    void find_others()
    {
        const size_t repeat = d_code.repeat();
        const size_t steps = d_bit_nodes.size();
        std::vector<uint8_t> found(d_k);
        d_bit_steps.resize(d_k * repeat);
        for (size_t step = 0; step < steps; ++step) {
            if (const size_t bit = d_bit_nodes[step]; bit < d_k) {
                d_bit_steps[bit * repeat + found[bit]++] = static_cast<uint32_t>(step);
            }
        }
        // The row after the last step stays 0, for the known bit.
        d_others.assign(steps * (repeat - 1), static_cast<uint32_t>(steps));
        for (size_t bit = 0; bit < d_k; ++bit) {
            const uint32_t* own = &d_bit_steps[bit * repeat];
            for (size_t copy = 0; copy < repeat; ++copy) {
                for (size_t other = 0; other + 1 < repeat; ++other) {
                    d_others[other * steps + own[copy]] = own[other + (other >= copy ? 1 : 0)];
                }
            }
        }
    }

    V with_messages(size_t bit, V total) const
    {
        for (size_t copy = 0, repeat = d_code.repeat(); copy < repeat; ++copy) {
            total = hn::SaturatedAdd(total, d_to_bit.get(d_bit_steps[bit * repeat + copy]));
        }
        return total;
    }

    void add_up_totals(const Assignments& assignments)
    {
        const D d;
        V unsure = hn::Zero(d); // counted downwards
        for (size_t bit = 0; bit < d_k; ++bit) {
            const V total = with_messages(bit, d_nodes.get(bit));
            d_totals.set(bit, total);
            unsure = hn::SaturatedAdd(unsure, hn::VecFromMask(d, hn::Eq(total, limited(d, total))));
        }
        std::array<T, hn::MaxLanes(D())> counts{};
        hn::StoreU(unsure, d, counts.data());
        const auto few = static_cast<int>(std::min<size_t>(d_k / 16, 20));
        for (size_t i = 0; d_saturated != nullptr && i < assignments.size(); ++i) {
            d_saturated[assignments[i].frame] = -counts[assignments[i].lane] <= few ? 1 : 0;
        }
    }

    template <class Lanes>
    static HWY_INLINE hn::Vec<Lanes> limited(Lanes d, hn::Vec<Lanes> value,
                                             T limit = channel_limit<T>)
    {
        return hn::Min(hn::Max(value, hn::Set(d, static_cast<T>(-limit))), hn::Set(d, limit));
    }

    /// Reorders values from step by step to tick by tick.
    std::vector<uint32_t> by_tick(const std::vector<uint32_t>& values, uint32_t padding) const
    {
        std::vector<uint32_t> ordered(d_ticks * d_segments, padding);
        for (size_t segment = 0, step = 0; segment < d_segments; ++segment) {
            for (size_t tick = 0; tick < d_ticks && step < values.size(); ++tick) {
                ordered[tick * d_segments + segment] = values[step++];
            }
        }
        return ordered;
    }

    template <size_t segments>
    class Sweep;

    const RaCode& d_code;
    const float* d_llr;
    uint8_t* d_saturated;
    size_t d_k;
    size_t d_sums;
    T d_message_limit;
    size_t d_segments;
    size_t d_ticks;
    bool d_is_large = (d_ticks * d_segments + d_k + d_sums) * sizeof(V) > second_level_cache;
    std::vector<uint32_t> d_bit_nodes; // per step, tick by tick
    std::vector<uint32_t> d_sum_nodes; // likewise
    std::vector<uint32_t> d_bit_steps; // without totals, per bit: its steps
    std::vector<uint32_t> d_others;    // and per further copy and step: where that copy is
    LaneArray<D> d_nodes;              // evidence from outside, and any total of a bit's messages
    LaneArray<D> d_to_bit;             // per step: its check's message to its bit
    LaneArray<D> d_forward;            // per step of a window: the message from the sum before it
    LaneArray<D> d_priors;             // likewise, without totals: the message from its bit
    LaneArray<D> d_totals;             // without totals: only for the output
    LaneArray<D> d_starts;             // per segment: the message from the one before
    LaneArray<D> d_backward;           // per window: the messages that leave it, then a zero
    LaneArray<D> d_failing;            // per segment
    LaneArray<D> d_to_sum;             // per node: what the code says of it, if it is a sum
};

/// One iteration. Steps are numbered tick by tick.
template <class D, bool with_sum_beliefs>
template <size_t segments>
class RaLanes<D, with_sum_beliefs>::Sweep
{
public:
    explicit Sweep(RaLanes& owner) : d_owner(owner) {}

    HWY_INLINE void run()
    {
        const Rows starts(d_owner.d_starts.data());
        const Rows edges(d_owner.d_backward.data());
        const size_t steps = d_owner.d_bit_nodes.size();
        constexpr size_t edge_rows = segments + 1;
        Tick from_earlier = get_tick(starts, 0);
        for (size_t first = 0, edge = 0; first < steps; first += window_steps, edge += edge_rows) {
            const size_t count = std::min(window_steps, steps - first);
            d_next_steps = d_owner.d_is_large ? std::min(window_steps, steps - first - count) : 0;
            from_earlier = forward(first, count, from_earlier);
            // After a segment's last window comes the next segment's first.
            const Tick from_later = get_tick(edges, first + count < steps ? edge + edge_rows : 1);
            set_tick(edges, edge, backward(first, count, from_later));
        }

        // Each segment must also have started from the sum on which the one before has ended.
        const Tick assumed = get_tick(starts, 0);
        set_tick(starts, 1, from_earlier);
        Tick failing = get_tick(starts, 0);
        for (size_t v = 0; v < vectors; ++v) {
            failing[v] = hn::Or(d_failed, hn::Xor(failing[v], assumed[v]));
        }
        set_tick(Rows(d_owner.d_failing.data()), 0, failing);
    }

private:
    using W = hn::CappedTag<T, segments * hn::MaxLanes(D())>;
    using Rows = WideRows<D, W>;
    static constexpr size_t span = Rows::span;
    static constexpr size_t vectors = segments / span;
    /// A value for each segment.
    using Tick = std::array<hn::Vec<W>, vectors>;

    static HWY_INLINE Tick get_tick(Rows rows, size_t first)
    {
        Tick tick;
        HWY_UNROLL(4)
        for (size_t v = 0; v < vectors; ++v) {
            tick[v] = rows.get(first + v * span);
        }
        return tick;
    }

    static HWY_INLINE void set_tick(Rows rows, size_t first, const Tick& tick)
    {
        HWY_UNROLL(4)
        for (size_t v = 0; v < vectors; ++v) {
            rows.set(first + v * span, tick[v]);
        }
    }

    /// A message along the accumulator, with the evidence on the sum that it passes.
    static HWY_INLINE hn::Vec<W> past_sum(hn::Vec<W> message, hn::Vec<W> evidence)
    {
        return keeps_totals ? hn::Add(message, evidence)
                            : limited(W(), hn::SaturatedAdd(message, evidence));
    }

    HWY_INLINE Tick forward(size_t first, size_t count, Tick from_earlier)
    {
        // A loop of unknown length within each step would cost as much as the step.
        const size_t others = keeps_totals ? 0 : d_owner.d_code.repeat() - 1;
        if constexpr (!keeps_totals) {
            if (others == 2) {
                return forward(first, count, from_earlier, std::integral_constant<size_t, 2>());
            }
            if (others == 3) {
                return forward(first, count, from_earlier, std::integral_constant<size_t, 3>());
            }
        }
        return forward(first, count, from_earlier, others);
    }

    template <class Count>
    HWY_INLINE Tick forward(size_t first, size_t count, Tick from_earlier, Count others)
    {
        const uint32_t* other_steps = d_owner.d_others.data() + (keeps_totals ? 0 : first);
        const size_t steps = d_owner.d_bit_nodes.size();
        const Rows messages(d_owner.d_to_bit.data());
        const Rows priors(d_owner.d_priors.data());
        const uint32_t* bits = &d_owner.d_bit_nodes[first];
        const uint32_t* sums = &d_owner.d_sum_nodes[first];
        const Rows nodes(d_owner.d_nodes.data());
        const Rows to_bit(d_owner.d_to_bit.data() + first * Rows::lanes);
        const Rows stored(d_owner.d_forward.data());
        for (size_t tick = 0; tick < count; tick += segments) {
            HWY_UNROLL(4)
            for (size_t v = 0; v < vectors; ++v) {
                const size_t step = tick + v * span;
                const auto before = from_earlier[v];
                auto total = nodes.gather(bits + step);
                auto prior = total;
                if constexpr (keeps_totals) {
                    prior = hn::Sub(total, to_bit.get(step));
                } else {
                    for (size_t other = 0; other < others; ++other) {
                        const uint32_t* rows = other_steps + other * steps + step;
                        total = hn::SaturatedAdd(total, messages.gather(rows));
                    }
                    prior = limited(W(), total);
                    priors.set(step, prior);
                    total = hn::SaturatedAdd(total, to_bit.get(step));
                }
                const auto from_check = boxplus(W(), before, prior);
                from_earlier[v] = past_sum(from_check, nodes.gather(sums + step));
                if constexpr (with_sum_beliefs && !keeps_totals) {
                    Rows(d_owner.d_to_sum.data()).template scatter<false>(sums + step, from_check);
                }
                stored.set(step, before);
                // The sign bits are decisions, and the check is their XOR.
                d_failed = hn::Or(d_failed, hn::Xor3(before, total, from_earlier[v]));
            }
        }
        set_tick(stored, count, from_earlier);
        return from_earlier;
    }

    /// What a tick of the next window will read from all over the frame.
    HWY_INLINE void prefetch(size_t tick) const
    {
        const size_t steps = d_owner.d_bit_nodes.size();
        HWY_UNROLL(4)
        for (size_t step = tick; step < tick + segments; step += span) {
            Rows(d_owner.d_nodes.data()).prefetch(&d_owner.d_bit_nodes[step]);
            for (size_t other = step; other < d_owner.d_others.size(); other += steps) {
                Rows(d_owner.d_to_bit.data()).prefetch(&d_owner.d_others[other]);
            }
        }
    }

    HWY_INLINE Tick backward(size_t first, size_t count, Tick from_later)
    {
        const uint32_t* bits = &d_owner.d_bit_nodes[first];
        const uint32_t* sums = &d_owner.d_sum_nodes[first];
        const Rows nodes(d_owner.d_nodes.data());
        const Rows to_bit(d_owner.d_to_bit.data() + first * Rows::lanes);
        const Rows stored(d_owner.d_forward.data());
        const Rows to_sum(d_owner.d_to_sum.data());
        const Rows priors(d_owner.d_priors.data());
        const T message_limit = d_owner.d_message_limit;
        for (size_t tick = count; tick > 0;) {
            tick -= segments;
            if (tick < d_next_steps) {
                prefetch(first + count + tick);
            }
            // Two segments may meet the same bit, so all read before any writes.
            Tick known;
            HWY_UNROLL(4)
            for (size_t v = 0; v < vectors; ++v) {
                const size_t step = tick + v * span;
                known[v] = keeps_totals ? nodes.gather(bits + step) : priors.get(step);
            }
            HWY_UNROLL(4)
            for (size_t v = 0; v < vectors; ++v) {
                const size_t step = tick + v * span;
                const auto evidence = nodes.gather(sums + step);
                const auto along = past_sum(from_later[v], evidence);
                if constexpr (with_sum_beliefs && !keeps_totals) {
                    to_sum.template scatter<true>(sums + step, from_later[v]);
                } else if constexpr (with_sum_beliefs) {
                    const auto from_check = hn::Sub(stored.get(step + segments), evidence);
                    to_sum.template scatter<false>(sums + step, hn::Add(from_check, from_later[v]));
                }
                const auto old = to_bit.get(step);
                from_later[v] =
                    boxplus(W(), along, keeps_totals ? hn::Sub(known[v], old) : known[v]);
                auto message = boxplus(W(), stored.get(step), along);
                if constexpr (keeps_totals) {
                    // Updating the bit at once, not after the pass, saves iterations.
                    message = limited(W(), message, message_limit);
                    nodes.template scatter<true>(bits + step, hn::Sub(message, old));
                }
                to_bit.set(step, message);
            }
        }
        return from_later;
    }

    RaLanes& d_owner;
    size_t d_next_steps = 0; // to prefetch
    hn::Vec<W> d_failed = hn::Zero(W());
};

/// decode_batch(), except that one or two frames take turns on rows of a single lane.
template <template <class> class Decoder, class T = int16_t, class Job>
void decode_ra_batch(const Job& job, size_t frames, Iterations iterations, Decoded out)
{
    if (frames <= 2) {
        decode_in_lanes<Decoder>(hn::CappedTag<T, 1>(), job, frames, iterations, out);
    } else {
        decode_batch<Decoder, T>(job, frames, iterations, out);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// Sum-product on an RA code's graph, one frame per lane.

// Highway includes this file once per instruction set.
#if defined(COOPNET_RA_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_RA_LANES_INL_H
#undef COOPNET_RA_LANES_INL_H
#else
#define COOPNET_RA_LANES_INL_H
#endif

#include "lanes-inl.h"

#include <gnuradio/coopnet/kernels/ra_code.h>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// A batch of received words.
struct RaWords {
    const RaCode& code;
    const float* llr;
};

/// Nodes are numbered: the k information bits, the sent sums, and one that stands for every
/// punctured sum. `with_sum_beliefs` costs a store per step, and lets belief() cover the sums.
template <class D, bool with_sum_beliefs>
class RaLanes
{
public:
    using V = hn::Vec<D>;

    explicit RaLanes(const RaWords& words)
        : d_code(words.code), d_llr(words.llr), d_k(d_code.k()), d_sums(d_code.sent_steps().size()),
          d_message_limit(
              static_cast<int16_t>((bit_limit - evidence_limit) / (d_code.repeat() - 1))),
          d_sum_nodes(d_code.step_bits().size(), static_cast<uint32_t>(d_k + d_sums)),
          d_nodes(d_k + d_sums + 1), d_to_bit(d_sum_nodes.size()), d_forward(window + 1),
          d_backward(d_sum_nodes.size() / window + 2), d_to_sum(with_sum_beliefs ? d_sums + 1 : 0)
    {
        auto node = static_cast<uint32_t>(d_k);
        for (const uint32_t step : d_code.sent_steps()) {
            d_sum_nodes[step] = node++;
        }
    }

    /// The node of a position in the sent word.
    size_t node_at(size_t position) const { return position + (d_code.systematic() ? 0 : d_k); }

    void load(const Seats& seats)
    {
        d_nodes.fill(seats, 0, node_at(0));
        d_nodes.load(seats, d_llr, d_code.n(), node_at(0));
        d_to_bit.fill(seats, 0);
        d_backward.fill(seats, 0);
        d_to_sum.fill(seats, 0);
    }

    void store(const Seats& seats, Decoded out) const { d_nodes.store(seats, d_k, out); }

    V bit_belief(size_t bit) const { return d_nodes.get(bit); }

    V belief(size_t node) const
    {
        static_assert(with_sum_beliefs);
        return node < d_k ? bit_belief(node) : hn::Add(d_nodes.get(node), d_to_sum.get(node - d_k));
    }

    /// What is added to a node over time must stay within channel_limit.
    void add_evidence(size_t node, V change)
    {
        d_nodes.set(node, hn::Add(d_nodes.get(node), change));
    }

    /// One iteration. Negative in the lanes where a check failed.
    V iterate()
    {
        const D d;
        // The accumulator starts at 0.
        Sweep sweep{hn::Set(d, bit_limit), hn::Zero(d), hn::Zero(d)};
        for (size_t first = 0; first < d_sum_nodes.size(); first += window) {
            const size_t count = std::min(window, d_sum_nodes.size() - first);
            forward(first, count, sweep);
            backward(first, count);
        }
        return sweep.failing;
    }

private:
    // Both passes cover a window while it is in the first-level cache. The backward pass starts
    // from what the next window left in the iteration before.
    static constexpr size_t window = 128;

    // No sum overflows: a bit's message stays within bit_limit, and a message along the
    // accumulator within bit_limit + evidence_limit, which is under half the range.
    static constexpr int evidence_limit = 2 * channel_limit;
    static constexpr int bit_limit = INT16_MAX / 2 - evidence_limit;

    // The loops copy pointers into locals, because a vector store may alias any member.
    static V get(const int16_t* rows, size_t row) { return hn::Load(D(), rows + row * lanes()); }
    static void set(int16_t* rows, size_t row, V v) { hn::Store(v, D(), rows + row * lanes()); }
    static size_t lanes() { return hn::Lanes(D()); }

    /// What the forward pass carries from step to step.
    struct Sweep {
        V along;
        V reencoded;
        V failing;
    };

    HWY_INLINE void forward(size_t first, size_t count, Sweep& sweep)
    {
        const D d;
        const uint32_t* bits = &d_code.step_bits()[first];
        const uint32_t* sums = &d_sum_nodes[first];
        const int16_t* nodes = d_nodes.data();
        const int16_t* to_bit = d_to_bit.data() + first * lanes();
        int16_t* stored = d_forward.data();

        auto [along, reencoded, failing] = sweep;
        for (size_t step = 0; step < count; ++step) {
            set(stored, step, along);
            const V total = get(nodes, bits[step]);
            const V from_bit = hn::Sub(total, get(to_bit, step));
            along = hn::Add(boxplus(d, along, from_bit), get(nodes, sums[step]));
            // The sign bits re-encode the decisions, in the shadow of the recursion's latency.
            reencoded = hn::Xor(reencoded, total);
            failing = hn::Or(failing, hn::Xor(reencoded, along));
        }
        set(stored, count, along);
        sweep = {along, reencoded, failing};
    }

    HWY_INLINE void backward(size_t first, size_t count)
    {
        const D d;
        const uint32_t* bits = &d_code.step_bits()[first];
        const uint32_t* sums = &d_sum_nodes[first];
        const int16_t* stored = d_forward.data();
        int16_t* nodes = d_nodes.data();
        int16_t* to_bit = d_to_bit.data() + first * lanes();
        int16_t* to_sum = d_to_sum.data();
        const size_t k = d_k;
        const V high = hn::Set(d, d_message_limit);
        const V low = hn::Neg(high);

        V from_later = d_backward.get(first / window + 1);
        for (size_t step = count; step-- > 0;) {
            const V evidence = get(nodes, sums[step]);
            const V along = hn::Add(from_later, evidence);
            const V from_bit = hn::Sub(get(nodes, bits[step]), get(to_bit, step));
            const V message = hn::Min(hn::Max(boxplus(d, get(stored, step), along), low), high);
            set(to_bit, step, message);
            // Updating the bit at once, not after the pass, saves iterations.
            set(nodes, bits[step], hn::Add(from_bit, message));
            if constexpr (with_sum_beliefs) {
                const V from_this_check = hn::Sub(get(stored, step + 1), evidence);
                set(to_sum, sums[step] - k, hn::Add(from_this_check, from_later));
            }
            from_later = boxplus(d, along, from_bit);
        }
        d_backward.set(first / window, from_later);
    }

    const RaCode& d_code;
    const float* d_llr;
    size_t d_k;
    size_t d_sums;
    int16_t d_message_limit;
    std::vector<uint32_t> d_sum_nodes; // per step
    LaneArray<D> d_nodes;              // a bit's whole belief; a sum's evidence from outside
    LaneArray<D> d_to_bit;             // per step: its check's message to its bit
    LaneArray<D> d_forward;            // per step of a window: the message from the sum before it
    LaneArray<D> d_backward;           // per window: the message that leaves it for the one before
    LaneArray<D> d_to_sum;             // per sent sum: what the code says of it
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

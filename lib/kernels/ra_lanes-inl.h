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
#include "ra_windows-inl.h"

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
          d_nodes(d_k + d_sums + 1), d_to_bit(d_sum_nodes.size()), d_forward(2 * window),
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
        Sweep sweep(*this);
        sweep_windows<window>(sweep, d_sum_nodes.size());
        return sweep.failing;
    }

private:
    static constexpr size_t window = 128;

    // No sum overflows: a bit's message stays within bit_limit, and a message along the
    // accumulator within bit_limit + evidence_limit, which is under half the range.
    static constexpr int evidence_limit = 2 * channel_limit;
    static constexpr int bit_limit = INT16_MAX / 2 - evidence_limit;

    /// The two recursions. It copies the pointers, because a vector store may alias any member.
    struct Sweep {
        explicit Sweep(RaLanes& owner)
            : bits(owner.d_code.step_bits().data()), sums(owner.d_sum_nodes.data()), k(owner.d_k),
              nodes(owner.d_nodes), to_bit(owner.d_to_bit), stored(owner.d_forward),
              edges(owner.d_backward), to_sum(owner.d_to_sum),
              high(hn::Set(D(), owner.d_message_limit))
        {
        }

        HWY_INLINE void forward(size_t step, size_t slot)
        {
            stored.set(slot, from_earlier);
            const V total = nodes.get(bits[step]);
            const V from_bit = hn::Sub(total, to_bit.get(step));
            from_earlier = hn::Add(boxplus(D(), from_earlier, from_bit), nodes.get(sums[step]));
            // The sign bits re-encode the decisions.
            reencoded = hn::Xor(reencoded, total);
            failing = hn::Or(failing, hn::Xor(reencoded, from_earlier));
        }

        HWY_INLINE void backward(size_t step, size_t slot)
        {
            const size_t bit = bits[step];
            const V along = hn::Add(from_later, nodes.get(sums[step]));
            const V from_bit = hn::Sub(nodes.get(bit), to_bit.get(step));
            const V message =
                hn::Min(hn::Max(boxplus(D(), stored.get(slot), along), hn::Neg(high)), high);
            to_bit.set(step, message);
            // Updating the bit at once, not after the pass, saves iterations.
            nodes.set(bit, hn::Add(from_bit, message));
            if constexpr (with_sum_beliefs) {
                const V from_check = boxplus(D(), stored.get(slot), from_bit);
                to_sum.set(sums[step] - k, hn::Add(from_check, from_later));
            }
            from_later = boxplus(D(), along, from_bit);
        }

        HWY_INLINE void enter(size_t edge) { from_later = edges.get(edge); }
        HWY_INLINE void leave(size_t edge) { edges.set(edge, from_later); }

        const uint32_t* bits;
        const uint32_t* sums;
        size_t k;
        LaneRows<D> nodes, to_bit, stored, edges, to_sum;
        V high;
        V from_earlier = hn::Set(D(), bit_limit); // the accumulator starts at 0
        V from_later = hn::Zero(D());
        V reencoded = hn::Zero(D());
        V failing = hn::Zero(D());
    };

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

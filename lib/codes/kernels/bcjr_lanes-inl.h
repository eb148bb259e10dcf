// SPDX-License-Identifier: GPL-3.0-or-later
// The BCJR algorithm's two recursions, one frame per lane.

// Highway includes this file once per instruction set.
#if defined(COOPNET_BCJR_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_BCJR_LANES_INL_H
#undef COOPNET_BCJR_LANES_INL_H
#else
#define COOPNET_BCJR_LANES_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "base/kernels/series-inl.h"

#include <gnuradio/coopnet/kernels/bcjr.h>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

using Floats = hn::CappedTag<float, 16>;
using Shorts = hn::CappedTag<int16_t, 32>;

/// Of soft values in 16 bits: with these no metric overflows, for up to 64 states.
constexpr float short_typical = 32;
constexpr float short_limit = 255;

/// The two algorithms differ only in how weights combine. This one's are logarithms.
template <class Lanes>
struct MaxLog {
    using D = Lanes;
    using V = hn::Vec<D>;
    using T = hn::TFromD<D>;
    /// The weights of a bit's being 0 and 1.
    using Pair = std::array<V, 2>;

    static constexpr Bcjr algorithm = Bcjr::max_log;
    static constexpr T sure = 0;
    static constexpr T impossible = static_cast<T>(sizeof(T) == 2 ? -8192 : -1e9);
    /// Steps from one normalisation to the next.
    static constexpr size_t period = 8;

    static V both(V a, V b) { return hn::Add(a, b); }
    static V either(V a, V b) { return hn::Max(a, b); }
    static Pair weights(V llr) { return {hn::Zero(D()), llr}; }
    static V llr(const Pair& weights) { return hn::Sub(weights[1], weights[0]); }
    static V weighted_either(const Pair& values, const Pair& weights)
    {
        return hn::Max(values[0], hn::Add(values[1], weights[1]));
    }

    /// State 0 is possible at every step, so it can be the origin.
    template <size_t states>
    static HWY_INLINE void normalise(std::array<V, states>& metrics)
    {
        const V origin = metrics[0];
#pragma GCC unroll 16
        for (V& metric : metrics) {
            metric = hn::Sub(metric, origin);
        }
    }
};

/// Log-MAP on plain probabilities, which is exact without a logarithm for every branch.
struct SumProduct {
    using D = Floats;
    using V = hn::Vec<D>;
    using Pair = std::array<V, 2>;

    static constexpr Bcjr algorithm = Bcjr::log_map;
    static constexpr float sure = 1;
    /// Its square times the least weight of a bit is still a normal float.
    static constexpr float impossible = 1e-14F;
    static constexpr size_t period = 1;

    static V both(V a, V b) { return hn::Mul(a, b); }
    static V either(V a, V b) { return hn::Add(a, b); }
    static V llr(const Pair& weights) { return negative_log(D(), hn::Div(weights[0], weights[1])); }
    static V weighted_either(const Pair& values, const Pair& weights)
    {
        return hn::Add(hn::Mul(values[0], weights[0]), hn::Mul(values[1], weights[1]));
    }

    static HWY_INLINE Pair weights(V llr)
    {
        const D d;
        const V unlikely = exp_negative(d, hn::Abs(llr), bcjr_max_llr(algorithm));
        const auto is_one = hn::Gt(llr, hn::Zero(d));
        return {hn::IfThenElse(is_one, unlikely, hn::Set(d, sure)),
                hn::IfThenElse(is_one, hn::Set(d, sure), unlikely)};
    }

    template <size_t states>
    static HWY_INLINE void normalise(std::array<V, states>& metrics)
    {
        const D d;
        V total = metrics[0];
#pragma GCC unroll 16
        for (size_t state = 1; state < states; ++state) {
            total = hn::Add(total, metrics[state]);
        }
        const V scale = hn::Div(hn::Set(d, sure), total);
#pragma GCC unroll 16
        for (V& metric : metrics) {
            metric = hn::Max(hn::Mul(metric, scale), hn::Set(d, impossible));
        }
    }
};

/// One word in each lane.
template <class D>
class Decoder
{
public:
    using T = hn::TFromD<D>;

    explicit Decoder(const RscCode& code) : d_word(code.n() + 1), d_results(code.steps()) {}
    virtual ~Decoder() = default;

    /// A row for each sent bit, and one to spare.
    T* word() { return d_word.data(); }
    /// A row for each step.
    const T* results() const { return d_results.data(); }
    /// The results are posteriors, or without each input's own soft value extrinsic.
    virtual void run(bool extrinsic) = 0;

protected:
    LaneArray<D> d_word;
    LaneArray<D> d_results;
};

/// The loops over states are unrolled so that the metrics stay in registers.
template <class Algebra, size_t states>
class Recursions final : public Decoder<typename Algebra::D>
{
    using D = typename Algebra::D;
    using V = hn::Vec<D>;
    using T = hn::TFromD<D>;
    using Pair = typename Algebra::Pair;
    using Rows = LaneArray<D>;
    using Decoder<D>::d_word;
    using Decoder<D>::d_results;
    using Metrics = std::array<V, states>;

    /// Forward metrics are kept for this many steps, which the second-level cache holds. A longer
    /// word keeps those at each window's start, and goes through the window again.
    static constexpr size_t window = 8192 / states;

public:
    explicit Recursions(const RscCode& code)
        : Decoder<D>(code), d_code(code), d_windows((code.steps() + window - 1) / window),
          d_starts((d_windows + 1) * states), d_alphas(std::min(window, code.steps()) * states),
          d_betas(states), d_weights(6), d_places(code.steps() + 1)
    {
        for (size_t step = 0, phase = 0; step < code.steps(); ++step) {
            d_places[step + 1] = d_places[step] + (code.pattern()[phase] > 1 ? 2 : 1);
            phase = phase + 1 == code.pattern().size() ? 0 : phase + 1;
        }
        for (size_t branch = 0; branch < 2 * states; ++branch) {
            d_branch_weights[branch] = d_weights.data() + code.labels()[branch] * Rows::lanes();
            d_parity_weights[branch] = d_weights.data() + (4 + code.parity(branch)) * Rows::lanes();
        }
        for (size_t state = 0; state < states; ++state) {
            d_feedbacks |= uint64_t{code.input(state)} << state;
        }
    }

    void run(bool extrinsic) override
    {
        const D d;
        for (size_t state = 0; state < states; ++state) {
            const V only_zero = hn::Set(d, state == 0 ? Algebra::sure : Algebra::impossible);
            d_starts.set(state, only_zero);
            d_betas.set(state, d_code.terminated() ? only_zero : hn::Set(d, Algebra::sure));
        }
        for (size_t index = 0; index + 1 < d_windows; ++index) {
            forward<false>(index);
        }
        for (size_t index = d_windows; index-- > 0;) {
            forward<true>(index);
            backward(index, extrinsic);
        }
    }

private:
    /// The first window is the short one, because only the last is not gone through twice.
    size_t end_of(size_t index) const { return d_code.steps() - (d_windows - 1 - index) * window; }
    size_t start_of(size_t index) const { return index == 0 ? 0 : end_of(index - 1); }

    static HWY_INLINE Metrics load(const T* rows)
    {
        Metrics metrics;
#pragma GCC unroll 16
        for (size_t state = 0; state < states; ++state) {
            metrics[state] = hn::Load(D(), rows + state * Rows::lanes());
        }
        return metrics;
    }

    static HWY_INLINE void store(const Metrics& metrics, T* rows)
    {
#pragma GCC unroll 16
        for (size_t state = 0; state < states; ++state) {
            hn::Store(metrics[state], D(), rows + state * Rows::lanes());
        }
    }

    /// A row of the word, with NaN as 0 and no magnitude above the limit.
    HWY_INLINE V limited(size_t row) const
    {
        const V value = d_word.get(row);
        if constexpr (hwy::IsFloat<T>()) {
            const V limit = hn::Set(D(), bcjr_max_llr(Algebra::algorithm));
            return hn::IfThenElseZero(hn::Eq(value, value),
                                      hn::Max(hn::Min(value, limit), hn::Neg(limit)));
        }
        return value;
    }

    HWY_INLINE Pair parity_weights(size_t step) const
    {
        if (d_places[step + 1] == d_places[step] + 1) {
            return {hn::Set(D(), Algebra::sure), hn::Set(D(), Algebra::sure)};
        }
        return Algebra::weights(limited(d_places[step] + 1));
    }

    template <bool keep>
    void forward(size_t index)
    {
        const D d;
        const size_t size = states * Rows::lanes();
        T* kept = d_alphas.data();
        Metrics alphas = load(d_starts.data() + index * size);
        for (size_t step = start_of(index), end = end_of(index); step < end; ++step, kept += size) {
            if (keep) {
                store(alphas, kept);
            }
            const Pair input = Algebra::weights(limited(d_places[step]));
            const Pair parity = parity_weights(step);
#pragma GCC unroll 4
            for (size_t label = 0; label < 4; ++label) {
                d_weights.set(label, Algebra::both(parity[label / 2], input[label % 2]));
            }
            Metrics next;
#pragma GCC unroll 32
            for (size_t branch = 0; branch < 2 * states; ++branch) {
                const V path =
                    Algebra::both(alphas[branch % states], hn::Load(d, d_branch_weights[branch]));
                next[branch / 2] = branch % 2 == 0 ? path : Algebra::either(next[branch / 2], path);
            }
            if (step % Algebra::period == 0) {
                Algebra::normalise(next);
            }
            alphas = next;
        }
        store(alphas, d_starts.data() + (index + 1) * size);
    }

    void backward(size_t index, bool extrinsic)
    {
        const D d;
        const uint64_t feedbacks = d_feedbacks;
        const size_t start = start_of(index);
        Metrics betas = load(d_betas.data());
        for (size_t step = end_of(index); step-- > start;) {
            const T* alphas = d_alphas.data() + (step - start) * states * Rows::lanes();
            const V own = limited(d_places[step]);
            const Pair input = Algebra::weights(own);
            const Pair parity = parity_weights(step);
            d_weights.set(4, parity[0]);
            d_weights.set(5, parity[1]);
            Metrics earlier;
            Pair totals;
#pragma GCC unroll 16
            for (size_t state = 0; state < states; ++state) {
                const auto onward = [&](size_t branch) HWY_ATTR {
                    return Algebra::both(betas[branch / 2], hn::Load(d, d_parity_weights[branch]));
                };
                // The feedback says which of a state's two branches has which input.
                const Pair by_input = (feedbacks >> state & 1U) == 0
                                          ? Pair{onward(state), onward(state + states)}
                                          : Pair{onward(state + states), onward(state)};
                const V alpha = hn::Load(d, alphas + state * Rows::lanes());
                const Pair paths{Algebra::both(alpha, by_input[0]),
                                 Algebra::both(alpha, by_input[1])};
                totals = state == 0 ? paths
                                    : Pair{Algebra::either(totals[0], paths[0]),
                                           Algebra::either(totals[1], paths[1])};
                earlier[state] = Algebra::weighted_either(by_input, input);
            }
            if (step % Algebra::period == 0) {
                Algebra::normalise(earlier);
            }
            betas = earlier;
            const V others = Algebra::llr(totals);
            d_results.set(step, extrinsic ? others : hn::Add(others, own));
        }
        store(betas, d_betas.data());
    }

    const RscCode& d_code;
    size_t d_windows;
    Rows d_starts;
    Rows d_alphas;
    Rows d_betas;
    /// A step's weight for each of the four labels, then for each parity. The code's branches
    /// point into them.
    Rows d_weights;
    std::array<const T*, 2 * states> d_branch_weights{};
    std::array<const T*, 2 * states> d_parity_weights{};
    /// A bit for each state.
    uint64_t d_feedbacks = 0;
    /// Each step's first row in the word.
    std::vector<size_t> d_places;
};

template <class Algebra, size_t memory = 1>
std::unique_ptr<Decoder<typename Algebra::D>> make_decoder(const RscCode& code)
{
    if constexpr (memory < RscCode::max_memory) {
        if (code.memory() > memory) {
            return make_decoder<Algebra, memory + 1>(code);
        }
    }
    return std::make_unique<Recursions<Algebra, 1U << memory>>(code);
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

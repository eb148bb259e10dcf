// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/bcjr.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/bcjr.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/lanes-inl.h"
#include "base/kernels/series-inl.h"
#include "base/kernels/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {
namespace {

using D = hn::CappedTag<float, 16>;
using V = hn::Vec<D>;
using Rows = LaneArray<D>;

/// The weights of a bit's being 0 and 1.
using Pair = std::array<V, 2>;

/// The two algorithms differ only in how weights combine. This one's are logarithms.
struct MaxLog {
    static constexpr Bcjr algorithm = Bcjr::max_log;
    static constexpr float sure = 0;
    static constexpr float impossible = -1e9F;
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
class Decoder
{
public:
    explicit Decoder(const RscCode& code) : d_word(code.n()), d_results(code.steps()) {}
    virtual ~Decoder() = default;

    /// A row for each sent bit.
    float* word() { return d_word.data(); }
    /// A row for each step.
    const float* results() const { return d_results.data(); }
    /// The results are posteriors, or without each input's own soft value extrinsic.
    virtual void run(bool extrinsic) = 0;

protected:
    Rows d_word;
    Rows d_results;
};

/// The loops over states are unrolled so that the metrics stay in registers.
template <class Algebra, size_t states>
class Recursions final : public Decoder
{
    using Metrics = std::array<V, states>;

    /// Forward metrics are kept for this many steps, which the second-level cache holds. A longer
    /// word keeps those at each window's start, and goes through the window again.
    static constexpr size_t window = 8192 / states;

public:
    explicit Recursions(const RscCode& code)
        : Decoder(code), d_code(code), d_windows((code.steps() + window - 1) / window),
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

    static HWY_INLINE Metrics load(const float* rows)
    {
        Metrics metrics;
#pragma GCC unroll 16
        for (size_t state = 0; state < states; ++state) {
            metrics[state] = hn::Load(D(), rows + state * Rows::lanes());
        }
        return metrics;
    }

    static HWY_INLINE void store(const Metrics& metrics, float* rows)
    {
#pragma GCC unroll 16
        for (size_t state = 0; state < states; ++state) {
            hn::Store(metrics[state], D(), rows + state * Rows::lanes());
        }
    }

    /// A row of the word, with NaN as 0 and no magnitude above the limit.
    HWY_INLINE V limited(size_t row) const
    {
        const V limit = hn::Set(D(), bcjr_max_llr(Algebra::algorithm));
        const V value = d_word.get(row);
        return hn::IfThenElseZero(hn::Eq(value, value),
                                  hn::Max(hn::Min(value, limit), hn::Neg(limit)));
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
        float* kept = d_alphas.data();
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
            const float* alphas = d_alphas.data() + (step - start) * states * Rows::lanes();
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
    std::array<const float*, 2 * states> d_branch_weights{};
    std::array<const float*, 2 * states> d_parity_weights{};
    /// A bit for each state.
    uint64_t d_feedbacks = 0;
    /// Each step's first row in the word.
    std::vector<size_t> d_places;
};

template <size_t memory = 1>
std::unique_ptr<Decoder> make_decoder(const RscCode& code, Bcjr algorithm)
{
    if constexpr (memory < RscCode::max_memory) {
        if (code.memory() > memory) {
            return make_decoder<memory + 1>(code, algorithm);
        }
    }
    if (algorithm == Bcjr::max_log) {
        return std::make_unique<Recursions<MaxLog, 1U << memory>>(code);
    }
    return std::make_unique<Recursions<SumProduct, 1U << memory>>(code);
}

/// A whole vector is one move; a call of memmove would take longer than a step of the trellis.
HWY_INLINE void copy_lanes(const float* from, size_t count, float* to)
{
    if (count == Rows::lanes()) {
        hn::StoreU(hn::LoadU(D(), from), D(), to);
    } else {
        std::copy_n(from, count, to);
    }
}

/// Writes the signs of the first `count` lanes of k rows, as frames of bits.
void write_signs(const float* rows, size_t k, size_t count, uint8_t* HWY_RESTRICT bits)
{
    const D d;
    std::vector<uint16_t> signs(k);
    for (size_t row = 0; row < k; ++row) {
        std::array<uint8_t, 8> mask{};
        hn::StoreMaskBits(d, hn::Gt(hn::Load(d, rows + row * Rows::lanes()), hn::Zero(d)),
                          mask.data());
        signs[row] = mask[0] | mask[1] << 8;
    }
    for (size_t lane = 0; lane < count; ++lane) {
        const auto flag = static_cast<uint16_t>(1U << lane);
        bits = std::transform(signs.begin(), signs.end(), bits,
                              [flag](uint16_t row) { return (row & flag) != 0; });
    }
}

} // namespace

void bcjr_decode_simd(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                      uint8_t* bits, float* posteriors)
{
    const size_t lanes = Rows::lanes();
    const size_t n = code.n();
    const size_t k = code.k();
    const auto decoder = make_decoder(code, algorithm);
    // A strip of rows stays in the first-level cache while all its lanes are moved.
    constexpr size_t strip = 128;
    for (size_t first = 0; first < frames; first += lanes) {
        const size_t count = std::min(lanes, frames - first);
        for (size_t row = 0; row < n; row += strip) {
            transpose(llr + first * n + row, n, count, std::min(strip, n - row),
                      decoder->word() + row * lanes, lanes);
        }
        decoder->run(false);
        if (posteriors != nullptr) {
            transpose(decoder->results(), lanes, k, count, posteriors + first * k, k);
        }
        if (bits != nullptr) {
            write_signs(decoder->results(), k, count, bits + first * k);
        }
    }
}

void bcjr_columns_simd(const RscCode& code, Bcjr algorithm, const float* inputs,
                       const float* parities, size_t columns, float* extrinsics)
{
    const size_t lanes = Rows::lanes();
    const size_t count = std::min(lanes, columns);
    const auto decoder = make_decoder(code, algorithm);
    std::vector<const float*> rows;
    for (size_t step = 0; step < code.steps(); ++step) {
        rows.push_back(inputs + step * columns);
        if (code.sends_parity(step)) {
            rows.push_back(parities);
            parities += columns;
        }
    }
    for (size_t start = 0; start < columns; start += lanes) {
        const size_t first = std::min(start, columns - count); // the last group overlaps
        for (size_t row = 0; row < rows.size(); ++row) {
            copy_lanes(rows[row] + first, count, decoder->word() + row * lanes);
        }
        decoder->run(true);
        for (size_t step = 0; step < code.k(); ++step) {
            copy_lanes(decoder->results() + step * lanes, count,
                       extrinsics + step * columns + first);
        }
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(bcjr_decode_simd);
HWY_EXPORT(bcjr_columns_simd);

Bcjr bcjr_named(const std::string& name)
{
    return static_cast<Bcjr>(require_choice("bcjr", name, {"log-map", "max-log"}));
}

void bcjr_decode(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                 uint8_t* bits, float* posteriors)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(bcjr_decode_simd)(code, algorithm, llr, frames, bits, posteriors);
}

void bcjr_columns(const RscCode& code, Bcjr algorithm, const float* inputs, const float* parities,
                  size_t columns, float* extrinsics)
{
    select_simd();
    HWY_DYNAMIC_DISPATCH(bcjr_columns_simd)(code, algorithm, inputs, parities, columns, extrinsics);
}

} // namespace gr::coopnet
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/bcjr.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bcjr.cc"
#include <hwy/foreach_target.h>

#include "lanes-inl.h"
#include "series-inl.h"
#include "transpose-inl.h"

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

    static V both(V a, V b) { return hn::Add(a, b); }
    static V either(V a, V b) { return hn::Max(a, b); }
    static Pair weights(V llr) { return {hn::Zero(D()), llr}; }
    static V llr(const Pair& weights) { return hn::Sub(weights[1], weights[0]); }
    /// As `both`, where a weight for 0 is known to be nothing.
    static V weighted(V value, const Pair& weights, size_t bit)
    {
        return bit == 0 ? value : hn::Add(value, weights[1]);
    }

    /// State 0 is possible at every step, so it can be the origin.
    template <size_t states>
    static HWY_INLINE void store_normalised(const std::array<V, states>& metrics, float* row)
    {
        for (size_t state = 0; state < states; ++state) {
            hn::Store(hn::Sub(metrics[state], metrics[0]), D(), row + state * Rows::lanes());
        }
    }
};

/// Log-MAP on plain probabilities, which is exact without a logarithm for every branch.
struct SumProduct {
    static constexpr Bcjr algorithm = Bcjr::log_map;
    static constexpr float sure = 1;
    /// Its square times the least weight of a bit is still a normal float.
    static constexpr float impossible = 1e-14F;

    static V both(V a, V b) { return hn::Mul(a, b); }
    static V either(V a, V b) { return hn::Add(a, b); }
    static V llr(const Pair& weights) { return negative_log(D(), hn::Div(weights[0], weights[1])); }
    static V weighted(V value, const Pair& weights, size_t bit)
    {
        return both(value, weights[bit]);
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
    static HWY_INLINE void store_normalised(const std::array<V, states>& metrics, float* row)
    {
        const D d;
        V total = metrics[0];
        for (size_t state = 1; state < states; ++state) {
            total = hn::Add(total, metrics[state]);
        }
        const V scale = hn::Div(hn::Set(d, sure), total);
        for (size_t state = 0; state < states; ++state) {
            hn::Store(hn::Max(hn::Mul(metrics[state], scale), hn::Set(d, impossible)), d,
                      row + state * Rows::lanes());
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

template <class Algebra, size_t states>
class Recursions final : public Decoder
{
    /// Forward metrics are kept for this many steps, which the second-level cache holds. A longer
    /// word keeps those at each window's start, and goes through the window again.
    static constexpr size_t window = 8192 / states;

public:
    explicit Recursions(const RscCode& code)
        : Decoder(code), d_code(code), d_windows((code.steps() + window - 1) / window),
          d_starts(d_windows * states), d_alphas((std::min(window, code.steps()) + 1) * states),
          d_betas(states), d_branch_weights(4), d_places(code.steps() + 1)
    {
        for (size_t step = 0; step < d_places.size(); ++step) {
            d_places[step] = code.sent_before(step);
        }
        for (size_t index = 0; index < 2 * states; ++index) {
            const size_t branch = code.branch(index / 2, index % 2);
            d_labels[index] = code.labels()[index];
            d_next_states[index] = branch / 2;
            d_parities[index] = code.parity(branch);
        }
    }

    void run(bool extrinsic) override
    {
        const D d;
        const V limit = hn::Set(d, bcjr_max_llr(Algebra::algorithm));
        for (size_t row = 0; row < d_code.n(); ++row) {
            const V value = d_word.get(row);
            const V number = hn::IfThenElseZero(hn::Eq(value, value), value);
            d_word.set(row, hn::Max(hn::Min(number, limit), hn::Neg(limit)));
        }
        for (size_t state = 0; state < states; ++state) {
            const V only_zero = hn::Set(d, state == 0 ? Algebra::sure : Algebra::impossible);
            d_starts.set(state, only_zero);
            d_betas.set(state, d_code.terminated() ? only_zero : hn::Set(d, Algebra::sure));
        }
        const size_t metrics = states * Rows::lanes();
        for (size_t index = 0; index + 1 < d_windows; ++index) {
            forward(index);
            std::copy_n(d_alphas.data() + window * metrics, metrics,
                        d_starts.data() + (index + 1) * metrics);
        }
        for (size_t index = d_windows; index-- > 0;) {
            forward(index);
            backward(index, extrinsic);
        }
    }

private:
    size_t end_of(size_t index) const { return std::min((index + 1) * window, d_code.steps()); }

    HWY_INLINE Pair parity_weights(size_t step) const
    {
        if (d_places[step + 1] == d_places[step] + 1) {
            return {hn::Set(D(), Algebra::sure), hn::Set(D(), Algebra::sure)};
        }
        return Algebra::weights(d_word.get(d_places[step] + 1));
    }

    void forward(size_t index)
    {
        const D d;
        const size_t lanes = Rows::lanes();
        float* alphas = d_alphas.data();
        float* weights = d_branch_weights.data();
        std::copy_n(d_starts.data() + index * states * lanes, states * lanes, alphas);
        const auto labels = d_labels;
        for (size_t step = index * window, end = end_of(index); step < end; ++step) {
            const Pair input = Algebra::weights(d_word.get(d_places[step]));
            const Pair parity = parity_weights(step);
            for (size_t label = 0; label < 4; ++label) {
                hn::Store(Algebra::weighted(parity[label / 2], input, label % 2), d,
                          weights + label * lanes);
            }
            const auto through = [&](size_t branch) HWY_ATTR {
                return Algebra::both(hn::Load(d, alphas + branch % states * lanes),
                                     hn::Load(d, weights + labels[branch] * lanes));
            };
            std::array<V, states> next;
            for (size_t state = 0; state < states; ++state) {
                next[state] = Algebra::either(through(2 * state), through(2 * state + 1));
            }
            alphas += states * lanes;
            Algebra::store_normalised(next, alphas);
        }
    }

    void backward(size_t index, bool extrinsic)
    {
        const D d;
        const size_t lanes = Rows::lanes();
        float* betas = d_betas.data();
        float* weights = d_branch_weights.data();
        const auto next_states = d_next_states;
        const auto parities = d_parities;
        for (size_t step = end_of(index); step-- > index * window;) {
            const float* alphas = d_alphas.data() + step % window * states * lanes;
            const V own = d_word.get(d_places[step]);
            const Pair input = Algebra::weights(own);
            const Pair parity = parity_weights(step);
            hn::Store(parity[0], d, weights);
            hn::Store(parity[1], d, weights + lanes);
            std::array<V, states> earlier;
            Pair totals{};
            for (size_t state = 0; state < states; ++state) {
                Pair onward;
                for (size_t bit = 0; bit < 2; ++bit) {
                    onward[bit] =
                        Algebra::both(hn::Load(d, betas + next_states[2 * state + bit] * lanes),
                                      hn::Load(d, weights + parities[2 * state + bit] * lanes));
                    const V path = Algebra::both(hn::Load(d, alphas + state * lanes), onward[bit]);
                    totals[bit] = state == 0 ? path : Algebra::either(totals[bit], path);
                }
                earlier[state] = Algebra::either(Algebra::weighted(onward[0], input, 0),
                                                 Algebra::weighted(onward[1], input, 1));
            }
            Algebra::store_normalised(earlier, betas);
            const V others = Algebra::llr(totals);
            d_results.set(step, extrinsic ? others : hn::Add(others, own));
        }
    }

    const RscCode& d_code;
    size_t d_windows;
    Rows d_starts;
    Rows d_alphas;
    Rows d_betas;
    /// In memory, because the code's tables choose among them.
    Rows d_branch_weights;
    /// Each step's first row in the word.
    std::vector<size_t> d_places;
    /// By branch.
    std::array<size_t, 2 * states> d_labels{};
    /// By 2 state + input.
    std::array<size_t, 2 * states> d_next_states{};
    std::array<size_t, 2 * states> d_parities{};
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

} // namespace

void bcjr_decode_simd(const RscCode& code, Bcjr algorithm, const float* llr, size_t frames,
                      uint8_t* bits, float* posteriors)
{
    const size_t lanes = Rows::lanes();
    const size_t n = code.n();
    const size_t k = code.k();
    const auto decoder = make_decoder(code, algorithm);
    std::vector<float> unwanted(posteriors == nullptr ? std::min(lanes, frames) * k : 0);
    // A strip of rows stays in the first-level cache while all its lanes are moved.
    constexpr size_t strip = 128;
    for (size_t first = 0; first < frames; first += lanes) {
        const size_t count = std::min(lanes, frames - first);
        for (size_t row = 0; row < n; row += strip) {
            transpose(llr + first * n + row, n, count, std::min(strip, n - row),
                      decoder->word() + row * lanes, lanes);
        }
        decoder->run(false);
        float* soft = posteriors == nullptr ? unwanted.data() : posteriors + first * k;
        transpose(decoder->results(), lanes, k, count, soft, k);
        if (bits != nullptr) {
            uint8_t* HWY_RESTRICT hard = bits + first * k;
            for (size_t bit = 0; bit < count * k; ++bit) {
                hard[bit] = static_cast<uint8_t>(soft[bit] > 0);
            }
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

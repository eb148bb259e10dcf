// SPDX-License-Identifier: GPL-3.0-or-later
// The Viterbi algorithm on integers of 32 or 16 bits, one frame per lane.
//
// It stores no decisions. A path's cost carries, in its low bits, the state that the path was in a
// few steps ago, and taking the lesser of two costs takes that along at no charge.

// Highway includes this file once per instruction set.
#if defined(COOPNET_VITERBI_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_VITERBI_LANES_INL_H
#undef COOPNET_VITERBI_LANES_INL_H
#else
#define COOPNET_VITERBI_LANES_INL_H
#endif

#include "base/kernels/lanes-inl.h"
#include "frame_scale-inl.h"
#include "short_words-inl.h"

#include <gnuradio/coopnet/kernels/conv_code.h>

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

template <class D>
class Viterbi
{
public:
    using V = hn::Vec<D>;
    using T = hn::TFromD<D>;

    explicit Viterbi(const ConvCode& code)
        : d_code(code), d_states(code.states()), d_outputs(code.generators().size()),
          d_span(span_for(code)), d_spans((code.steps() + d_span - 1) / d_span),
          d_words((d_states + 3) / 4),
          d_received(code.n(), limit_for(code, d_span) / clipped_at, limit_for(code, d_span)),
          d_marks(4 * d_words), d_tile(tile_spans * d_span * d_outputs + 2),
          d_branches(size_t{2} << d_outputs), d_paths(2 * (d_states + gap)),
          d_origins(d_spans * d_words), d_bits(lanes() * (8 + code.steps()))
    {
        for (size_t state = 0; state < d_states; ++state) {
            d_marks.set(state, hn::Set(D(), static_cast<T>(state % (1U << d_span))));
        }
        for (const uint8_t label : code.labels()) {
            d_branch_rows.push_back(label * lanes());
        }
    }

    static size_t lanes() { return hn::Lanes(D()); }

    /// Up to one frame for each lane. Gives what was shifted into the register.
    void decode(const float* llr, size_t frames, uint8_t* bits)
    {
        d_received.load(llr, frames);
        const std::vector<uint8_t>& labels = d_code.labels();
        const size_t all_ones = (size_t{1} << d_outputs) - 1;
        const bool antipodal = labels[1] == all_ones && labels[d_states] == all_ones;
        // For the commonest code, known distances between the rows free several registers.
        const T* paths = !antipodal ? forward<false>(frames, d_states)
                         : d_states == 64
                             ? forward<true>(frames, std::integral_constant<size_t, 64>())
                             : forward<true>(frames, d_states);
        trace_back(paths, frames, bits);
    }

    /// Whether that lane's last word could not be decoded in so few bits.
    bool was_wild(size_t lane) const
    {
        if constexpr (is_short) {
            return d_received.unit(lane) == 0;
        }
        return false;
    }

private:
    static constexpr bool is_short = sizeof(T) == 2;
    /// Of a word of origins, for each of its four states.
    static constexpr int origin_bits = 2 * sizeof(T);
    static constexpr size_t tile_spans = is_short ? 16 : 8;
    /// Typical magnitudes, at which a short value saturates.
    static constexpr float clipped_at = 5;
    /// Rows between the old costs and the new, or loads would wait for stores 4 kB away.
    static constexpr size_t gap = 24;

    /// The most that as many steps as the memory can cost in 32 bits. Paths differ by two of these,
    /// and each span of a tile adds one. The rest is to spare.
    static int32_t spread_for(size_t span) { return INT32_MAX / (6 + 8) >> span << span; }

    /// The largest soft value. Short costs are normalised after every span, by state 0's two steps
    /// before. Paths differ by what twice the memory's steps can cost.
    static float limit_for(const ConvCode& code, size_t span)
    {
        const size_t steps = is_short ? 2 * code.memory() + 2 + span : code.memory();
        const int32_t room = is_short ? INT16_MAX : spread_for(span);
        return static_cast<float>(room / static_cast<int32_t>(steps * code.generators().size()) >>
                                  span);
    }

    /// A longer span is faster, but its marks leave fewer bits for the costs.
    static size_t span_for(const ConvCode& code)
    {
        size_t span = std::min<size_t>(code.memory(), is_short ? origin_bits : 6);
        while (span > 2 && limit_for(code, span) < 48) {
            --span;
        }
        return span;
    }

    static V get(const T* rows, size_t row) { return hn::Load(D(), rows + row * lanes()); }
    static void set(T* rows, size_t row, V v) { hn::Store(v, D(), rows + row * lanes()); }

    /// Gives the paths' costs at the end.
    template <bool antipodal, class Count>
    const T* forward(size_t frames, Count states)
    {
        T* paths = d_paths.data();
        T* next = paths + (d_states + gap) * lanes();
        for (size_t state = 0; state < d_states; ++state) {
            set(paths, state, d_marks.get(state));
        }
        d_phase = 0;
        for (size_t span = 0, step = 0; span < d_spans; ++span) {
            if (span % tile_spans == 0) {
                load_tile(step, frames);
                if (!is_short) {
                    normalise(paths);
                }
            }
            T* origins = d_origins.data() + span * d_words * lanes();
            for (const size_t end = std::min(step + d_span, d_code.steps()); step < end;) {
                step += advance_towards<antipodal>(states, step, end, paths, next, origins);
                std::swap(paths, next);
            }
        }
        return paths;
    }

    /// One step or two, and says which. At the span's `end` it saves the `origins`.
    template <bool antipodal, class Count>
    HWY_INLINE size_t advance_towards(Count states, size_t step, size_t end, const T* paths,
                                      T* next, T* origins)
    {
        fill_branches(d_branches.data());
        if (step >= d_code.memory() && (end - step) % 2 == 0) {
            fill_branches(d_branches.data() + (lanes() << d_outputs));
            if (step + 2 == end) {
                advance_twice<antipodal, true>(states, paths, next, origins);
            } else {
                advance_twice<antipodal, false>(states, paths, next, origins);
            }
            return 2;
        }
        if (step < d_code.memory()) {
            advance_from_start(paths, next);
        } else {
            advance<antipodal>(paths, next);
        }
        if (step + 1 == end) {
            close_span(next, origins);
        }
        return 1;
    }

    void load_tile(size_t step, size_t frames)
    {
        const size_t start = d_code.sent_before(step);
        const size_t end = d_code.sent_before(std::min(step + tile_spans * d_span, d_code.steps()));
        d_received.put_rows(start, end, frames, d_tile.data() + lanes());
        d_next_value = d_tile.data() + lanes();
    }

    /// The next step's cost for each label: its 0s' values, less its 1s'.
    HWY_INLINE void fill_branches(T* HWY_RESTRICT costs)
    {
        const uint8_t sent = d_code.pattern()[d_phase];
        d_phase = d_phase + 1 == d_code.pattern().size() ? 0 : d_phase + 1;
        const int span = static_cast<int>(d_span);
        const auto value = [&](size_t output) HWY_ATTR {
            if ((sent >> output & 1) == 0) {
                return hn::Zero(D());
            }
            d_next_value += lanes();
            return hn::ShiftLeftSame(hn::Load(D(), d_next_value - lanes()), span);
        };
        const V first = value(0);
        const V second = value(1);
        set(costs, 0, hn::Add(first, second));
        set(costs, 1, hn::Sub(second, first));
        set(costs, 2, hn::Sub(first, second));
        set(costs, 3, hn::Neg(hn::Add(first, second)));
        for (size_t output = 2; output < d_outputs; ++output) {
            const V further = value(output);
            for (size_t label = 0; label < size_t{1} << output; ++label) {
                set(costs, label + (size_t{1} << output), hn::Sub(get(costs, label), further));
                set(costs, label, hn::Add(get(costs, label), further));
            }
        }
    }

    /// The even `state` and the one after it lead to state/2, by a 0, and to (states + state)/2.
    /// If `antipodal`, the four branches cost the same but for the sign.
    template <bool antipodal>
    static HWY_INLINE void butterfly(const T* costs, const size_t* rows, size_t states,
                                     size_t state, V& even_then_by_0, V& odd_then_by_1)
    {
        const V even = even_then_by_0;
        const V odd = odd_then_by_1;
        const auto cost = [&](size_t value) HWY_ATTR { return hn::Load(D(), costs + rows[value]); };
        if constexpr (antipodal) {
            const V shared = cost(state);
            even_then_by_0 = hn::Min(hn::Add(even, shared), hn::Sub(odd, shared));
            odd_then_by_1 = hn::Min(hn::Sub(even, shared), hn::Add(odd, shared));
        } else {
            even_then_by_0 = hn::Min(hn::Add(even, cost(state)), hn::Add(odd, cost(state + 1)));
            odd_then_by_1 = hn::Min(hn::Add(even, cost(states + state)),
                                    hn::Add(odd, cost(states + state + 1)));
        }
    }

    /// Until the register is full, its oldest bit is 0. States that cannot yet be reached get a
    /// cost too, but no path from state 0 passes them.
    void advance_from_start(const T* HWY_RESTRICT paths, T* HWY_RESTRICT next) const
    {
        for (size_t branch = 0, states = d_states; branch < 2 * states; branch += 2) {
            const V cost = hn::Load(D(), d_branches.data() + d_branch_rows[branch]);
            set(next, branch / 2, hn::Add(get(paths, branch & (states - 1)), cost));
        }
    }

    template <bool antipodal>
    HWY_INLINE void advance(const T* HWY_RESTRICT paths, T* HWY_RESTRICT next) const
    {
        const size_t states = d_states;
        for (size_t state = 0; state < states; state += 2) {
            V a = get(paths, state);
            V b = get(paths, state + 1);
            butterfly<antipodal>(d_branches.data(), d_branch_rows.data(), states, state, a, b);
            set(next, state / 2, a);
            set(next, (states + state) / 2, b);
        }
    }

    /// Two steps at once need half the stores, which are what limits one step.
    template <bool antipodal, bool closes, class Count>
    HWY_INLINE void advance_twice(Count states, const T* HWY_RESTRICT paths, T* HWY_RESTRICT next,
                                  T* HWY_RESTRICT origins) const
    {
        const V low = low_bits();
        const V base = hn::AndNot(low, get(paths, 0));
        const T* marks = d_marks.data();
        const size_t quarter = states / 4;
        const T* first = d_branches.data();
        const T* second = first + (lanes() << d_outputs);
        const size_t* rows = d_branch_rows.data();
#pragma GCC unroll 2
        for (size_t group = 0; group < quarter; ++group) {
            V a = get(paths, 4 * group);
            V b = get(paths, 4 * group + 1);
            V c = get(paths, 4 * group + 2);
            V e = get(paths, 4 * group + 3);
            butterfly<antipodal>(first, rows, states, 4 * group, a, b);
            butterfly<antipodal>(first, rows, states, 4 * group + 2, c, e);
            butterfly<antipodal>(second, rows, states, 2 * group, a, c);
            butterfly<antipodal>(second, rows, states, 2 * (quarter + group), b, e);
            std::array<V, 4> costs{a, b, c, e};
            if constexpr (closes) {
                set(origins, group, close(costs, marks + group * lanes(), quarter, low, base));
            }
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; ++i) {
                set(next, group + i * quarter, costs[i]);
            }
        }
    }

    /// Gives where four paths came from, in one word, and marks them with where they are now.
    static HWY_INLINE V close(std::array<V, 4>& costs, const T* marks, size_t spacing, V low,
                              V base)
    {
        V packed = hn::And(costs[0], low);
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; ++i) {
            if (i > 0) {
                packed = hn::OrAnd(hn::ShiftLeft<origin_bits>(packed), costs[i], low);
            }
            const V cost = is_short ? hn::Sub(costs[i], base) : costs[i];
            costs[i] = hn::Or(get(marks, i * spacing), hn::AndNot(low, cost));
        }
        return packed;
    }

    V low_bits() const { return hn::Set(D(), static_cast<T>((1 << d_span) - 1)); }

    void close_span(T* HWY_RESTRICT paths, T* HWY_RESTRICT origins) const
    {
        const V low = low_bits();
        const V base = hn::AndNot(low, get(paths, 0));
        for (size_t word = 0, words = d_words; word < words; ++word) {
            std::array<V, 4> costs{};
            for (size_t i = 0; i < 4; ++i) {
                costs[i] = get(paths, word + i * words);
            }
            set(origins, word, close(costs, d_marks.data() + word * lanes(), words, low, base));
            for (size_t i = 0; i < 4; ++i) {
                set(paths, word + i * words, costs[i]);
            }
        }
    }

    /// Takes state 0's cost off them all, to keep them in range.
    void normalise(T* paths) const
    {
        const V base = hn::AndNot(low_bits(), get(paths, 0));
        for (size_t state = 0, states = d_states; state < states; ++state) {
            set(paths, state, hn::Sub(get(paths, state), base));
        }
    }

    size_t best_end(const T* costs) const
    {
        size_t best = 0;
        const size_t spacing = d_states >> std::min(d_code.steps(), d_code.memory()); // if reached
        for (size_t state = spacing; !d_code.terminated() && state < d_states; state += spacing) {
            best = costs[state * lanes()] < costs[best * lanes()] ? state : best;
        }
        return best;
    }

    /// The frames take turns, so that none waits for its own last load.
    void trace_back(const T* paths, size_t frames, uint8_t* bits)
    {
        static const auto unpacked = [] {
            std::array<std::array<uint8_t, 8>, 256> bytes{};
            for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
                bytes[bit / 8][bit % 8] = (bit / 8 >> bit % 8) & 1;
            }
            return bytes;
        }();
        const size_t unused = 8 - d_code.memory();
        const size_t mask = d_states - 1;
        const size_t span = d_span;
        const size_t stride = d_words * lanes();
        const size_t words = d_words;
        const size_t word_bits = std::max<size_t>(d_code.memory(), 2) - 2;
        const size_t room = 8 + d_code.steps();
        std::array<size_t, HWY_MAX_BYTES / sizeof(T)> states{};
        for (size_t frame = 0; frame < frames; ++frame) {
            states[frame] = best_end(paths + frame);
        }
        const T* origins = d_origins.data() + d_spans * stride;
        uint8_t* out = d_bits.data();
        size_t end = d_code.steps();
        for (size_t length = end - (d_spans - 1) * span; end > 0; end -= length, length = span) {
            origins -= stride;
            for (size_t frame = 0; frame < frames; ++frame) {
                const size_t state = states[frame];
                // A state holds its newest inputs. Those before this span are written again next.
                std::memcpy(out + frame * room + end, unpacked[state << unused].data(), 8);
                const size_t word =
                    hwy::MakeUnsigned<T>(origins[(state & (words - 1)) * lanes() + frame]);
                const size_t origin =
                    word >> (3 - (state >> word_bits)) * origin_bits & ((1 << origin_bits) - 1);
                states[frame] = (state << length & mask) | origin;
            }
        }
        for (size_t frame = 0; frame < frames; ++frame) {
            std::copy_n(out + frame * room + 8, d_code.k(), bits + frame * d_code.k());
        }
    }

    const ConvCode& d_code;
    size_t d_states;
    size_t d_outputs;
    size_t d_span; // steps, and low bits of a cost
    size_t d_spans;
    size_t d_words; // of origins, per span
    std::conditional_t<is_short, ShortWords<D>, WholeWords<D>> d_received;
    std::vector<size_t> d_branch_rows;
    LaneArray<D> d_marks; // each state's low bits
    LaneArray<D> d_tile;
    LaneArray<D> d_branches;
    LaneArray<D> d_paths;
    LaneArray<D> d_origins;
    std::vector<uint8_t> d_bits;
    const T* d_next_value = nullptr;
    size_t d_phase = 0;
};

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// The Viterbi algorithm on 32-bit integers, one frame per lane.
//
// It stores no decisions. A path's cost carries, in its low bits, the state that the path was in a
// few steps ago, and taking the lesser of two costs takes that along at no charge.
#include <gnuradio/coopnet/kernels/conv_code.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codes/kernels/viterbi.cc"
#include <hwy/foreach_target.h>

#include "base/kernels/lanes-inl.h"
#include "base/kernels/transpose-inl.h"
#include "frame_scale-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

template <class D>
class Viterbi
{
public:
    using V = hn::Vec<D>;

    explicit Viterbi(const ConvCode& code)
        : d_code(code), d_states(code.states()), d_outputs(code.generators().size()),
          d_span(std::min<size_t>(code.memory(), 6)), d_spans((code.steps() + d_span - 1) / d_span),
          d_words((d_states + 3) / 4),
          // Paths differ by two of these, an unreached one by three more, and each span adds one.
          d_spread(INT32_MAX / (6 + int{tile_spans}) >> d_span << d_span),
          d_limit(static_cast<float>(d_spread / static_cast<int32_t>(code.memory() * d_outputs) >>
                                     d_span)),
          d_whole(lanes() * code.n()), d_tile(tile_spans * d_span * d_outputs),
          d_branches(size_t{2} << d_outputs), d_paths(2 * (d_states + gap)),
          d_origins(d_spans * d_words), d_bits(lanes() * (8 + code.steps()))
    {
        for (size_t state = 0; state < d_marks.size(); ++state) {
            d_marks[state] = static_cast<int32_t>(state % (1U << d_span));
        }
        for (const uint8_t label : code.labels()) {
            d_branch_rows.push_back(label * lanes());
        }
    }

    static size_t lanes() { return hn::Lanes(D()); }

    /// Up to one frame for each lane. Gives what was shifted into the register.
    void decode(const float* llr, size_t frames, uint8_t* bits)
    {
        for (size_t frame = 0; frame < frames; ++frame) {
            scale_to_whole(llr + frame * d_code.n(), d_code.n(), d_limit,
                           &d_whole[frame * d_code.n()]);
        }
        const std::vector<uint8_t>& labels = d_code.labels();
        const size_t all_ones = (size_t{1} << d_outputs) - 1;
        const bool antipodal = labels[1] == all_ones && labels[d_states] == all_ones;
        const int32_t* paths = antipodal ? forward<true>(frames) : forward<false>(frames);
        trace_back(paths, frames, bits);
    }

private:
    static constexpr size_t tile_spans = 8;
    /// Rows between the old costs and the new, or loads would wait for stores 4 kB away.
    static constexpr size_t gap = 24;

    static V get(const int32_t* rows, size_t row) { return hn::Load(D(), rows + row * lanes()); }
    static void set(int32_t* rows, size_t row, V v) { hn::Store(v, D(), rows + row * lanes()); }

    /// Gives the paths' costs at the end.
    template <bool antipodal>
    const int32_t* forward(size_t frames)
    {
        int32_t* paths = d_paths.data();
        int32_t* next = paths + (d_states + gap) * lanes();
        for (size_t state = 0; state < d_states; ++state) {
            const int32_t cost = state == 0 ? 0 : 3 * d_spread;
            set(paths, state, hn::Set(D(), cost | d_marks[state]));
        }
        d_phase = 0;
        for (size_t span = 0, step = 0; span < d_spans; ++span) {
            if (span % tile_spans == 0) {
                load_tile(step, frames);
                normalise(paths);
            }
            for (const size_t end = std::min(step + d_span, d_code.steps()); step < end; ++step) {
                fill_branches(d_branches.data());
                if (step + 1 < end) {
                    fill_branches(d_branches.data() + (lanes() << d_outputs));
                    advance_twice<antipodal>(paths, next);
                    ++step;
                } else {
                    advance<antipodal>(paths, next);
                }
                std::swap(paths, next);
            }
            close_span(paths, d_origins.data() + span * d_words * lanes());
        }
        return paths;
    }

    void load_tile(size_t step, size_t frames)
    {
        const size_t start = d_code.sent_before(step);
        const size_t end = d_code.sent_before(std::min(step + tile_spans * d_span, d_code.steps()));
        transpose(&d_whole[0] + start, d_code.n(), frames, end - start, d_tile.data(), lanes());
        d_next_value = d_tile.data();
    }

    /// The next step's cost for each label: its 0s' values, less its 1s'.
    HWY_INLINE void fill_branches(int32_t* HWY_RESTRICT costs)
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
    static HWY_INLINE void butterfly(const int32_t* costs, const size_t* rows, size_t states,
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

    template <bool antipodal>
    HWY_INLINE void advance(const int32_t* HWY_RESTRICT paths, int32_t* HWY_RESTRICT next) const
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
    template <bool antipodal>
    HWY_INLINE void advance_twice(const int32_t* HWY_RESTRICT paths,
                                  int32_t* HWY_RESTRICT next) const
    {
        const size_t states = d_states;
        const size_t quarter = states / 4;
        const int32_t* first = d_branches.data();
        const int32_t* second = first + (lanes() << d_outputs);
        const size_t* rows = d_branch_rows.data();
        for (size_t group = 0; group < quarter; ++group) {
            V a = get(paths, 4 * group);
            V b = get(paths, 4 * group + 1);
            V c = get(paths, 4 * group + 2);
            V e = get(paths, 4 * group + 3);
            butterfly<antipodal>(first, rows, states, 4 * group, a, b);
            butterfly<antipodal>(first, rows, states, 4 * group + 2, c, e);
            butterfly<antipodal>(second, rows, states, 2 * group, a, c);
            butterfly<antipodal>(second, rows, states, 2 * (quarter + group), b, e);
            set(next, group, a);
            set(next, quarter + group, b);
            set(next, 2 * quarter + group, c);
            set(next, 3 * quarter + group, e);
        }
    }

    /// Saves where each path came from, a byte per state, and marks it with where it is now.
    HWY_INLINE void close_span(int32_t* HWY_RESTRICT paths, int32_t* HWY_RESTRICT origins) const
    {
        const D d;
        const V low = hn::Set(d, (1 << d_span) - 1);
        const V high = hn::Not(low);
        const int32_t* marks = d_marks.data();
        for (size_t word = 0, words = d_words; word < words; ++word) {
            V packed = hn::Zero(d);
#pragma GCC unroll 4
            for (size_t byte = 0; byte < 4; ++byte) {
                const size_t state = 4 * word + byte;
                const V cost = get(paths, state);
                packed = hn::OrAnd(hn::ShiftLeft<8>(packed), cost, low);
                set(paths, state, hn::OrAnd(hn::Set(d, marks[state]), cost, high));
            }
            set(origins, word, packed);
        }
    }

    /// Takes state 0's cost off them all, to keep them in range.
    void normalise(int32_t* paths) const
    {
        const V base = hn::AndNot(hn::Set(D(), (1 << d_span) - 1), get(paths, 0));
        for (size_t state = 0, states = d_states; state < states; ++state) {
            set(paths, state, hn::Sub(get(paths, state), base));
        }
    }

    size_t best_end(const int32_t* costs) const
    {
        size_t best = 0;
        for (size_t state = 1; !d_code.terminated() && state < d_states; ++state) {
            best = costs[state * lanes()] < costs[best * lanes()] ? state : best;
        }
        return best;
    }

    /// The frames take turns, so that none waits for its own last load.
    void trace_back(const int32_t* paths, size_t frames, uint8_t* bits)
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
        const size_t room = 8 + d_code.steps();
        std::array<size_t, HWY_MAX_BYTES / sizeof(int32_t)> states{};
        for (size_t frame = 0; frame < frames; ++frame) {
            states[frame] = best_end(paths + frame);
        }
        const int32_t* origins = d_origins.data() + d_spans * stride;
        uint8_t* out = d_bits.data();
        size_t end = d_code.steps();
        for (size_t length = end - (d_spans - 1) * span; end > 0; end -= length, length = span) {
            origins -= stride;
            for (size_t frame = 0; frame < frames; ++frame) {
                const size_t state = states[frame];
                // A state holds its newest inputs. Those before this span are written again next.
                std::memcpy(out + frame * room + end, unpacked[state << unused].data(), 8);
                const auto word = static_cast<uint32_t>(origins[state / 4 * lanes() + frame]);
                states[frame] = (state << length & mask) | (word << (state % 4 * 8) >> 24);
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
    size_t d_words;   // of origins, per span
    int32_t d_spread; // the most that as many steps as the memory can cost
    float d_limit;
    std::vector<size_t> d_branch_rows;
    std::array<int32_t, 256> d_marks{}; // each state's low bits
    std::vector<int32_t> d_whole;
    LaneArray<D> d_tile;
    LaneArray<D> d_branches;
    LaneArray<D> d_paths;
    LaneArray<D> d_origins;
    std::vector<uint8_t> d_bits;
    const int32_t* d_next_value = nullptr;
    size_t d_phase = 0;
};

template <class D>
void viterbi_in_lanes(D d, const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    Viterbi<D> decoder(code);
    for (size_t first = 0; first < frames; first += hn::Lanes(d)) {
        decoder.decode(llr + first * code.n(), std::min(hn::Lanes(d), frames - first),
                       bits + first * code.k());
    }
}

void viterbi_simd(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    // Short vectors need less memory.
    const bool huge = code.steps() * (code.states() + 32) > size_t{1} << 24;
    if (frames <= 4 || huge) { // NOLINT(bugprone-branch-clone): alike only on short vectors
        viterbi_in_lanes(hn::CappedTag<int32_t, 4>(), code, llr, frames, bits);
    } else {
        viterbi_in_lanes(hn::ScalableTag<int32_t>(), code, llr, frames, bits);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(viterbi_simd);

namespace {

/// The trellis knows no inversion, so it is taken out of the soft values, some frames at a time.
void decode_inverted(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    const size_t n = code.n();
    std::vector<uint8_t> flips(n);
    code.encode(std::vector<uint8_t>(code.k()).data(), 1, flips.data());
    const size_t most = std::min<size_t>(frames, 64);
    std::vector<float> plain(most * n);
    for (size_t first = 0; first < frames; first += most) {
        const size_t count = std::min(most, frames - first);
        for (size_t frame = 0; frame < count; ++frame) {
            std::transform(flips.begin(), flips.end(), llr + (first + frame) * n, &plain[frame * n],
                           [](uint8_t flip, float value) { return flip != 0 ? -value : value; });
        }
        HWY_DYNAMIC_DISPATCH(viterbi_simd)(code, plain.data(), count, bits + first * code.k());
    }
}

} // namespace

void viterbi_decode(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    if (code.inverted() != 0) {
        decode_inverted(code, llr, frames, bits);
    } else {
        HWY_DYNAMIC_DISPATCH(viterbi_simd)(code, llr, frames, bits);
    }
    for (size_t frame = 0; code.recursive() && frame < frames; ++frame) {
        size_t shift_register = 0;
        for (uint8_t* bit = bits + frame * code.k(); bit < bits + (frame + 1) * code.k(); ++bit) {
            shift_register = shift_register >> 1 | size_t{*bit} << code.memory();
            *bit = code.input(shift_register);
        }
    }
}

} // namespace gr::coopnet
#endif

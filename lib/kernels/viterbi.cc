// SPDX-License-Identifier: GPL-3.0-or-later
// The Viterbi algorithm in single precision, one frame per lane.
#include <gnuradio/coopnet/kernels/conv_code.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "viterbi.cc"
#include <hwy/foreach_target.h>

#include "transpose-inl.h"
#include "trellis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// Spreads the low `count` bits, the lowest first, over as many bytes.
inline void unpack(uint32_t packed, size_t count, uint8_t* bits)
{
    static const auto table = [] {
        std::array<std::array<uint8_t, 8>, 256> bytes{};
        for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
            bytes[bit / 8][bit % 8] = (bit / 8 >> bit % 8) & 1;
        }
        return bytes;
    }();
    for (; count >= 8; count -= 8, bits += 8, packed >>= 8) {
        std::memcpy(bits, table[packed & 0xFF].data(), 8);
    }
    std::copy_n(table[packed & 0xFF].data(), count, bits);
}

template <class D>
class Viterbi
{
public:
    using Words = hn::RebindToUnsigned<D>;
    using Word = hn::Vec<Words>;

    explicit Viterbi(const ConvCode& code)
        : d_code(code), d_states(code.states()), d_words(std::max<size_t>(d_states / 32, 1)),
          d_tile(tile_steps * code.generators().size()),
          d_branches(size_t{1} << code.generators().size()), d_paths(2 * d_states),
          d_decisions(code.steps() * d_words), d_packed(1)
    {
        for (const uint8_t label : code.labels()) {
            d_branch_rows.push_back(label * lanes());
        }
    }

    static size_t lanes() { return hn::Lanes(D()); }

    /// Up to one frame for each lane. Gives what was shifted into the register.
    void decode(const float* llr, size_t frames, uint8_t* bits)
    {
        const std::vector<uint8_t>& labels = d_code.labels();
        if (labels[1] == labels[d_states]) {
            trace_back(best_end(forward<true>(llr, frames)), frames, bits);
        } else {
            trace_back(best_end(forward<false>(llr, frames)), frames, bits);
        }
    }

private:
    static constexpr size_t tile_steps = 64;
    static constexpr float certain = 1e30F;

    /// Gives the paths' costs at the end.
    template <bool symmetric>
    const float* forward(const float* llr, size_t frames)
    {
        const D d;
        const size_t outputs = d_code.generators().size();
        const std::vector<uint8_t>& pattern = d_code.pattern();
        float* paths = d_paths.data();
        float* next = paths + d_states * lanes();
        std::fill_n(paths, lanes(), 0);
        std::fill(paths + lanes(), next, INFINITY);
        uint32_t* decisions = d_decisions.data();
        for (size_t first = 0, phase = 0; first < d_code.steps(); first += tile_steps) {
            const size_t end = std::min(first + tile_steps, d_code.steps());
            const size_t start = d_code.sent_before(first);
            transpose(llr + start, d_code.n(), frames, d_code.sent_before(end) - start,
                      d_tile.data(), lanes());
            const float* row = d_tile.data();
            for (size_t step = first; step < end; ++step) {
                // With the usual count spelt out, the compiler unrolls the loops.
                row =
                    outputs == 2
                        ? branch_costs(d, 2, pattern[phase], row, certain, d_branches.data())
                        : branch_costs(d, outputs, pattern[phase], row, certain, d_branches.data());
                phase = phase + 1 == pattern.size() ? 0 : phase + 1;
                decisions = advance<symmetric>(paths, next, decisions);
                std::swap(paths, next);
            }
            normalise(d, d_states, paths);
        }
        return paths;
    }

    /// Keeps the cheaper of two ways into a state, and shifts the choice into `word` from the top.
    static HWY_INLINE void select(hn::Vec<D> from_even, hn::Vec<D> from_odd, float* cost,
                                  Word& word)
    {
        // Floats that are not negative compare like integers, for which there are more pipes.
        const hn::RebindToSigned<D> di;
        const auto even = hn::BitCast(di, from_even);
        const auto odd = hn::BitCast(di, from_odd);
        hn::Store(hn::BitCast(D(), hn::Min(even, odd)), D(), cost);
        word = hn::OrAnd(hn::ShiftRight<1>(word), hn::BitCast(Words(), hn::Sub(odd, even)),
                         hn::Set(Words(), 1U << 31));
    }

    /// One step. States 2i and 2i + 1 lead to i and to i + states/2. If `symmetric`, the four
    /// branches between them have only two labels.
    template <bool symmetric>
    HWY_INLINE uint32_t* advance(const float* HWY_RESTRICT paths, float* HWY_RESTRICT next,
                                 uint32_t* HWY_RESTRICT decisions) const
    {
        const D d;
        const size_t states = d_states;
        const size_t per_word = std::min<size_t>(states, 32);
        const float* branches = d_branches.data();
        const size_t* rows = d_branch_rows.data();
        for (size_t first = 0; first < states; first += per_word, decisions += lanes()) {
            Word word = hn::Zero(Words());
#pragma GCC unroll 4
            for (size_t state = first; state < first + per_word; state += 2) {
                const auto even = hn::Load(d, paths + state * lanes());
                const auto odd = hn::Load(d, paths + (state + 1) * lanes());
                const auto even_0 = hn::Load(d, branches + rows[state]);
                const auto odd_0 = hn::Load(d, branches + rows[state + 1]);
                const auto even_1 =
                    symmetric ? odd_0 : hn::Load(d, branches + rows[states + state]);
                const auto odd_1 =
                    symmetric ? even_0 : hn::Load(d, branches + rows[states + state + 1]);
                select(hn::Add(even, even_0), hn::Add(odd, odd_0), next + state * lanes() / 2,
                       word);
                select(hn::Add(even, even_1), hn::Add(odd, odd_1),
                       next + (states + state) * lanes() / 2, word);
            }
            hn::Store(hn::ShiftRightSame(word, static_cast<int>(32 - per_word)), Words(),
                      decisions);
        }
        return decisions;
    }

    Word best_end(const float* paths) const
    {
        const Words du;
        Word best = hn::Zero(du);
        // After normalise(), the best paths cost exactly 0.
        for (uint32_t state = d_code.terminated() ? 0 : d_states; state-- > 0;) {
            const auto cost = hn::BitCast(du, hn::Load(D(), paths + state * lanes()));
            best = hn::IfThenElse(hn::Eq(cost, hn::Zero(du)), hn::Set(du, state), best);
        }
        return best;
    }

    void trace_back(Word state, size_t frames, uint8_t* bits)
    {
        const Words du;
        const size_t k = d_code.k();
        const Word newest_place = hn::Set(du, static_cast<uint32_t>(d_code.memory() - 1));
        Word packed = hn::Zero(du);
        for (size_t step = d_code.steps(); step-- > 0;) {
            const Word newest = state >> newest_place;
            const Word even =
                hn::And(hn::Add(state, state), hn::Set(du, static_cast<uint32_t>(d_states - 1)));
            Word word = d_decisions.get(step * d_words);
            for (uint32_t index = 1; index < d_words; ++index) {
                const auto chosen = hn::Eq(hn::ShiftRight<5>(even), hn::Set(du, index));
                word = hn::IfThenElse(chosen, d_decisions.get(step * d_words + index), word);
            }
            state =
                hn::OrAnd(even, word >> hn::OrAnd(newest, even, hn::Set(du, 31)), hn::Set(du, 1));
            packed = hn::Or(hn::Add(packed, packed), newest);
            if (step % 32 == 0 && step < k) {
                d_packed.set(0, packed);
                for (size_t frame = 0; frame < frames; ++frame) {
                    unpack(d_packed.data()[frame], std::min<size_t>(32, k - step),
                           bits + frame * k + step);
                }
            }
        }
    }

    const ConvCode& d_code;
    size_t d_states;
    size_t d_words; // of decisions, per step
    std::vector<size_t> d_branch_rows;
    LaneArray<D> d_tile;
    LaneArray<D> d_branches;
    LaneArray<D> d_paths;
    LaneArray<Words> d_decisions;
    LaneArray<Words> d_packed;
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
    // Short vectors need less memory for their decisions.
    const bool huge = code.steps() * code.states() > size_t{1} << 25;
    if (frames <= 4 || huge) { // NOLINT(bugprone-branch-clone): alike only on short vectors
        viterbi_in_lanes(hn::CappedTag<float, 4>(), code, llr, frames, bits);
    } else {
        viterbi_in_lanes(hn::ScalableTag<float>(), code, llr, frames, bits);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(viterbi_simd);

void viterbi_decode(const ConvCode& code, const float* llr, size_t frames, uint8_t* bits)
{
    HWY_DYNAMIC_DISPATCH(viterbi_simd)(code, llr, frames, bits);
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

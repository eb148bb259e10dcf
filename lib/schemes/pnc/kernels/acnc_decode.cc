// SPDX-License-Identifier: GPL-3.0-or-later
// A message is four probabilities, one per pair. The pairs add by XOR along the accumulator, so a
// check is a convolution over that group, and a product of Hadamard transforms.
#include <gnuradio/coopnet/kernels/acnc_decode.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schemes/pnc/kernels/acnc_decode.cc"
#include <hwy/foreach_target.h>

#include "acnc_windows-inl.h"
#include "base/kernels/lanes-inl.h"
#include "modulation/kernels/pairs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

struct OverlappedWords {
    const RaCode& code;
    const float* log_likelihoods;
    bool sums_only;
    float* extrinsic;
};

template <class D>
class AcncLanes
{
public:
    using P = Pairs<D>;

    explicit AcncLanes(const OverlappedWords& words)
        : d_words(words), d_k(words.code.k()), d_n(words.code.n()), d_repeat(words.code.repeat()),
          d_plain(words.code.systematic() ? d_k : 0), d_edges(d_k * d_repeat),
          d_positions(d_edges.size(), static_cast<uint32_t>(d_n)), d_channel(4 * (d_n + 1)),
          d_to_bit(4 * d_edges.size()), d_forward(2 * window * 4), d_from_bit(2 * window * 4),
          d_backward(4 * (d_edges.size() / window + 2)),
          d_extrinsic(words.extrinsic != nullptr ? 4 * (d_n + 1) : 0), d_decisions(d_k)
    {
        // A bit's messages lie side by side, so reading them all is one run of memory.
        std::vector<uint32_t> copies(d_k);
        for (size_t step = 0; step < d_edges.size(); ++step) {
            const uint32_t bit = words.code.step_bits()[step];
            d_edges[step] = static_cast<uint32_t>(bit * d_repeat + copies[bit]++);
        }
        auto position = static_cast<uint32_t>(d_plain);
        for (const uint32_t step : words.code.sent_steps()) {
            d_positions[step] = position++;
        }
        std::fill_n(d_channel.data(), 4 * (d_n + 1) * lanes(), 1);
        std::fill_n(d_to_bit.data(), 4 * d_edges.size() * lanes(), 1);
        std::fill_n(d_backward.data(), 4 * (d_edges.size() / window + 2) * lanes(), 1);
    }

    void load(const Assignments& assignments)
    {
        d_channel.load(assignments, d_words.log_likelihoods, 4 * d_n, 0,
                       [](const float* logs, size_t count, float* probabilities) HWY_ATTR {
                           map_pairs(logs, count / 4, probabilities,
                                     [](auto pairs) HWY_ATTR { return from_logs(pairs); });
                       });
        d_to_bit.fill(assignments, 1);
        d_backward.fill(assignments, 1);
    }

    hn::Vec<D> iterate()
    {
        const bool usual =
            d_repeat == 3 && d_plain == 0 && !d_words.sums_only && d_words.extrinsic == nullptr;
        return usual ? swept<true>() : swept<false>();
    }

    void store(const Assignments& assignments, Decoded out)
    {
        if (assignments.empty()) {
            return;
        }
        const Sweep<false> sweep(*this);
        for (size_t bit = 0; bit < d_k; ++bit) {
            const P from_checks = sweep.from_checks(bit, d_repeat, SIZE_MAX);
            d_decisions.set(bit, xor_sign(sweep.with_channel(bit, from_checks)));
            if (d_words.extrinsic != nullptr && d_plain > 0) {
                put_pairs(d_extrinsic, bit, from_checks);
            }
        }
        for (const Assignment& assignment : assignments) {
            for (size_t bit = 0; bit < d_k; ++bit) {
                out.bits[assignment.frame * d_k + bit] =
                    d_decisions.data()[bit * lanes() + assignment.lane] < 0;
            }
            if (d_words.extrinsic != nullptr) {
                float* logs = d_words.extrinsic + 4 * assignment.frame * d_n;
                for (size_t i = 0; i < 4 * d_n; ++i) {
                    logs[i] = d_extrinsic.data()[i * lanes() + assignment.lane];
                }
                map_pairs(logs, d_n, logs, [](auto pairs) HWY_ATTR { return to_logs(pairs); });
            }
        }
    }

private:
    static constexpr size_t window = 32;

    static size_t lanes() { return hn::Lanes(D()); }

    template <bool usual>
    HWY_NOINLINE hn::Vec<D> swept()
    {
        Sweep<usual> sweep(*this);
        sweep_windows<window>(sweep, d_edges.size());
        return hn::CopySign(hn::Set(D(), 1.F), sweep.failing);
    }

    /// The two recursions. It copies what they need, because a vector store may alias any member.
    /// With the `usual` settings as constants, a step has no branch.
    template <bool usual>
    struct Sweep {
        explicit Sweep(AcncLanes& owner)
            : bits(owner.d_words.code.step_bits().data()), edges(owner.d_edges.data()),
              positions(owner.d_positions.data()), steps(owner.d_edges.size()),
              repeat(usual ? 3 : owner.d_repeat), systematic(!usual && owner.d_plain > 0),
              sums_only(!usual && owner.d_words.sums_only),
              soft(!usual && owner.d_words.extrinsic != nullptr), channel(owner.d_channel.data()),
              to_bit(owner.d_to_bit.data()), earlier(owner.d_forward.data()),
              from_bits(owner.d_from_bit.data()), later(owner.d_backward.data()),
              extrinsic(owner.d_extrinsic.data())
        {
        }

        HWY_INLINE P at_bit(P message) const
        {
            if (sums_only) {
                message.p1 = message.p2 =
                    hn::Mul(hn::Add(message.p1, message.p2), hn::Set(D(), 0.5F));
            }
            return message;
        }

        /// The product of `count` messages to a bit, which leaves out that on the edge `skipped`.
        HWY_INLINE P from_checks(size_t bit, size_t count, size_t skipped) const
        {
            // No branch on `skipped`: the processor could not predict it.
            const auto message = [&](size_t copy) HWY_ATTR {
                const size_t edge = bit * repeat + copy;
                return get(to_bit, edge + static_cast<size_t>(edge >= skipped));
            };
            P belief = count > 1 ? product(message(0), message(1)) : message(0);
            for (size_t copy = 2; copy < count; ++copy) {
                belief = scaled(product(belief, message(copy)));
            }
            return belief;
        }

        HWY_INLINE P with_channel(size_t bit, const P& belief) const
        {
            return systematic ? product(belief, at_bit(get(channel, bit))) : belief;
        }

        /// Asks for a bit's messages early, because they rarely fit the second-level cache.
        HWY_INLINE void prefetch(size_t step) const
        {
            constexpr size_t line = 64 / sizeof(float);
            constexpr size_t three_messages = 3 * 4 * hn::MaxLanes(D()); // the usual repeat
            const float* messages = to_bit + 4 * lanes() * repeat * bits[std::min(step, steps - 1)];
            HWY_UNROLL(12)
            for (size_t i = 0; i < three_messages; i += line) {
                hwy::Prefetch(messages + i);
            }
        }

        HWY_INLINE void forward(size_t step, size_t slot)
        {
            prefetch(step + 8);
            const size_t bit = bits[step];
            const P others = with_channel(bit, from_checks(bit, repeat - 1, edges[step]));
            const P from_bit = to_spectrum(others);
            const P before = from_earlier;
            put_pairs(earlier, slot, before);
            put_pairs(from_bits, slot, from_bit);
            const P from_check = from_spectrum(product(before, from_bit));
            from_earlier =
                normalised(to_spectrum(product(from_check, get(channel, positions[step]))));

            // The sign bits are decisions, and the check is their XOR.
            const P belief = product(others, get(to_bit, edges[step]));
            failing = hn::Or(failing, hn::Xor3(before.p3, xor_sign(belief), from_earlier.p3));
            // A detector can cancel a pair only if it learns both words, not just their XOR.
            if (soft && !sums_only) {
                failing =
                    hn::Or(failing, hn::Xor3(before.p1, sensor_sign(belief), from_earlier.p1));
            }
        }

        HWY_INLINE void backward(size_t step, size_t slot)
        {
            const P before = get(earlier, slot);
            const P from_bit = get(from_bits, slot);
            if (soft) {
                const P from_check = scaled(from_spectrum(product(before, from_bit)));
                put_pairs(extrinsic, positions[step], product(from_check, from_later));
            }
            const P along =
                normalised(to_spectrum(product(from_later, get(channel, positions[step]))));
            put_pairs(to_bit, edges[step], at_bit(from_spectrum(product(before, along))));
            from_later = from_spectrum(product(along, from_bit));
        }

        HWY_INLINE void enter(size_t edge) { from_later = get(later, edge); }
        HWY_INLINE void leave(size_t edge) { put_pairs(later, edge, from_later); }

        static HWY_INLINE P get(const float* rows, size_t index)
        {
            return get_pairs<D>(rows, index);
        }
        static P ones()
        {
            return {hn::Set(D(), 1), hn::Set(D(), 1), hn::Set(D(), 1), hn::Set(D(), 1)};
        }

        const uint32_t* bits;
        const uint32_t* edges;
        const uint32_t* positions;
        size_t steps;
        size_t repeat;
        bool systematic;
        bool sums_only;
        bool soft;
        float *channel, *to_bit, *earlier, *from_bits, *later, *extrinsic;
        P from_earlier = ones(); // a spectrum: both accumulators start at 0
        P from_later = ones();
        hn::Vec<D> failing = hn::Zero(D());
    };

    const OverlappedWords& d_words;
    size_t d_k;
    size_t d_n;
    size_t d_repeat;
    size_t d_plain;
    std::vector<uint32_t> d_edges;     // per step: its row of d_to_bit
    std::vector<uint32_t> d_positions; // per step: its sum's place in the word, or n if punctured
    LaneArray<D> d_channel;
    LaneArray<D> d_to_bit;
    LaneArray<D> d_forward;
    LaneArray<D> d_from_bit;
    LaneArray<D> d_backward;
    LaneArray<D> d_extrinsic;
    LaneArray<D> d_decisions;
};

void decode_pairs(bool sums_only, const RaCode& code, const float* log_likelihoods, size_t frames,
                  Iterations iterations, XorDecoded out)
{
    const OverlappedWords words{code, log_likelihoods, sums_only, out.extrinsic};
    const Decoded decoded{out.bits, nullptr, out.converged};
    // With more lanes a long code's messages would leave even the third-level cache.
    constexpr size_t most_steps_for_all_lanes = 24'000;
    if (code.step_bits().size() > most_steps_for_all_lanes && frames > 4) {
        decode_in_lanes<AcncLanes>(hn::CappedTag<float, 8>(), words, frames, iterations, decoded);
    } else {
        decode_batch<AcncLanes, float>(words, frames, iterations, decoded);
    }
}

/// Per symbol, four LLRs: the XOR's, the sensor's, the destination's, and 0.
void marginalise(const float* log_likelihoods, size_t symbols, float* llr)
{
    map_pairs(log_likelihoods, symbols, llr, [](auto logs) HWY_ATTR {
        const auto [p0, p1, p2, p3] = from_logs(logs);
        const hn::DFromV<std::remove_const_t<decltype(logs.p0)>> d;
        return decltype(logs){negative_log(d, hn::Div(hn::Add(p0, p3), hn::Add(p1, p2))),
                              negative_log(d, hn::Div(hn::Add(p0, p2), hn::Add(p1, p3))),
                              negative_log(d, hn::Div(hn::Add(p0, p1), hn::Add(p2, p3))),
                              hn::Zero(d)};
    });
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(decode_pairs);
HWY_EXPORT(marginalise);

namespace {

/// One marginal of each symbol: the XOR's (0), or else that of the sender who is surer.
/// Returns each frame's choice, which is also that sender's bit in the number of a pair.
std::vector<size_t> take_marginals(const float* log_likelihoods, size_t frames, size_t n,
                                   bool of_xor, std::vector<float>& llr)
{
    std::vector<size_t> choices(frames);
    std::vector<float> marginals(4 * n);
    const auto marginalise_frame = HWY_DYNAMIC_DISPATCH(marginalise);
    for (size_t frame = 0; frame < frames; ++frame) {
        marginalise_frame(log_likelihoods + 4 * frame * n, n, marginals.data());
        float sensor_lead = 0;
        for (size_t i = 0; i < n; ++i) {
            sensor_lead += std::abs(marginals[4 * i + 1]) - std::abs(marginals[4 * i + 2]);
        }
        choices[frame] = of_xor ? 0 : (sensor_lead >= 0 ? 1 : 2);
        for (size_t i = 0; i < n; ++i) {
            llr[frame * n + i] = marginals[4 * i + choices[frame]];
        }
    }
    return choices;
}

void decode_in_turn(const RaCode& code, const float* log_likelihoods, size_t frames,
                    Iterations iterations, uint8_t* bits)
{
    const size_t n = code.n();
    std::vector<float> llr(frames * n);
    const std::vector<size_t> stronger = take_marginals(log_likelihoods, frames, n, false, llr);
    std::vector<uint8_t> first(frames * code.k());
    ra_decode(code, llr.data(), frames, iterations, {first.data()});

    std::vector<uint8_t> words(frames * n);
    code.encode(first.data(), frames, words.data());
    for (size_t symbol = 0; symbol < words.size(); ++symbol) {
        const size_t known = stronger[symbol / n];
        const float* given = log_likelihoods + 4 * symbol + words[symbol] * known;
        llr[symbol] = given[3 - known] - given[0];
    }
    ra_decode(code, llr.data(), frames, iterations, {bits});
    std::transform(first.begin(), first.end(), bits, bits, std::bit_xor<>());
}

} // namespace

XorDecoder xor_decoder_named(const std::string& name)
{
    return static_cast<XorDecoder>(
        require_choice("decoder", name, {"acnc", "acnc3", "cnc1", "cnc2"}));
}

void decode_xor(XorDecoder decoder, const RaCode& code, const float* log_likelihoods, size_t frames,
                Iterations iterations, XorDecoded out)
{
    select_simd();
    if (decoder == XorDecoder::cnc1) {
        decode_in_turn(code, log_likelihoods, frames, iterations, out.bits);
    } else if (decoder == XorDecoder::cnc2) {
        std::vector<float> llr(frames * code.n());
        take_marginals(log_likelihoods, frames, code.n(), true, llr);
        ra_decode(code, llr.data(), frames, iterations, {out.bits});
    } else {
        const auto decode = HWY_DYNAMIC_DISPATCH(decode_pairs);
        decode(decoder == XorDecoder::acnc3, code, log_likelihoods, frames, iterations, out);
    }
}

} // namespace gr::coopnet
#endif

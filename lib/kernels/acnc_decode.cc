// SPDX-License-Identifier: GPL-3.0-or-later
// A message is four probabilities, one per pair. The pairs add by XOR along the accumulator, so a
// check is a convolution over that group.
#include <gnuradio/coopnet/kernels/acnc_decode.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "acnc_decode.cc"
#include <hwy/foreach_target.h>

#include "lanes-inl.h"
#include "pairs-inl.h"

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
          d_to_bit(4 * d_edges.size()), d_forward(4 * window), d_from_bit(4 * window),
          d_backward(4 * (d_edges.size() / window + 2)),
          d_extrinsic(words.extrinsic != nullptr ? 4 * (d_n + 1) : 0), d_decisions(d_k)
    {
        // A bit's messages lie side by side, so reading them all is one stretch of memory.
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

    void load(const Seats& seats)
    {
        std::array<float, 4 * tile> probabilities{};
        for (size_t start = 0; start < d_n; start += tile) {
            const size_t count = std::min(tile, d_n - start);
            for (const Seat& seat : seats) {
                const float* logs = d_words.log_likelihoods + 4 * (seat.frame * d_n + start);
                map_pairs(logs, count, probabilities.data(),
                          [](auto pairs) HWY_ATTR { return from_logs(pairs); });
                float* column = d_channel.data() + 4 * start * lanes() + seat.lane;
                for (size_t i = 0; i < 4 * count; ++i) {
                    column[i * lanes()] = probabilities[i];
                }
            }
        }
        d_to_bit.fill(seats, 1);
        d_backward.fill(seats, 1);
    }

    hn::Vec<D> iterate()
    {
        const D d;
        const auto never = hn::Set(d, least_probability);
        P along{hn::Set(d, 1.F), never, never, never}; // both accumulators start at 0
        auto reencoded = hn::Zero(d);
        auto sensor_word = hn::Zero(d);
        auto failing = hn::Zero(d);
        for (size_t first = 0; first < d_edges.size(); first += window) {
            const size_t count = std::min(window, d_edges.size() - first);
            for (size_t i = 0; i < count; ++i) {
                const size_t bit = d_words.code.step_bits()[first + i];
                const P from_bit = belief_without(bit, d_edges[first + i]);
                put_pairs(d_forward, i, along);
                put_pairs(d_from_bit, i, from_bit);
                along = scaled(product(convolve(along, from_bit),
                                       get_pairs(d_channel, d_positions[first + i])));
                const P belief = product(from_bit, get_pairs(d_to_bit, d_edges[first + i]));
                reencoded = hn::Xor(reencoded, xor_sign(belief));
                failing = hn::Or(failing, hn::Xor(reencoded, xor_sign(along)));
                // A detector can cancel a pair only if it learns both words, not just their XOR.
                if (d_words.extrinsic != nullptr && !d_words.sums_only) {
                    sensor_word = hn::Xor(sensor_word, sensor_sign(belief));
                    failing = hn::Or(failing, hn::Xor(sensor_word, sensor_sign(along)));
                }
            }
            backward(first, count);
        }
        return hn::CopySign(hn::Set(d, 1.F), failing);
    }

    void store(const Seats& seats, Decoded out)
    {
        if (seats.empty()) {
            return;
        }
        for (size_t bit = 0; bit < d_k; ++bit) {
            d_decisions.set(bit, xor_sign(belief_without(bit, SIZE_MAX)));
            if (d_words.extrinsic != nullptr && d_plain > 0) {
                put_pairs(d_extrinsic, bit, belief_without(bit, SIZE_MAX, false));
            }
        }
        for (const Seat& seat : seats) {
            for (size_t bit = 0; bit < d_k; ++bit) {
                out.bits[seat.frame * d_k + bit] =
                    d_decisions.data()[bit * lanes() + seat.lane] < 0;
            }
            if (d_words.extrinsic != nullptr) {
                float* logs = d_words.extrinsic + 4 * seat.frame * d_n;
                for (size_t i = 0; i < 4 * d_n; ++i) {
                    logs[i] = d_extrinsic.data()[i * lanes() + seat.lane];
                }
                map_pairs(logs, d_n, logs, [](auto pairs) HWY_ATTR { return to_logs(pairs); });
            }
        }
    }

private:
    // As in the RA decoder, both passes cover a window while it is in the cache.
    static constexpr size_t window = 32;
    static constexpr size_t tile = 64;

    static size_t lanes() { return hn::Lanes(D()); }

    /// All that is known of an information node, but for one of its edges.
    HWY_INLINE P belief_without(size_t bit, size_t edge, bool with_channel = true) const
    {
        const size_t first = bit * d_repeat + (edge == bit * d_repeat ? 1 : 0);
        P belief = get_pairs(d_to_bit, first);
        for (size_t other = first + 1; other < (bit + 1) * d_repeat; ++other) {
            if (other != edge) {
                belief = scaled(product(belief, get_pairs(d_to_bit, other)));
            }
        }
        if (with_channel && d_plain > 0) {
            belief = scaled(product(belief, at_bit(get_pairs(d_channel, bit))));
        }
        return belief;
    }

    HWY_INLINE P at_bit(P message) const
    {
        if (d_words.sums_only) {
            message.p1 = message.p2 = hn::Mul(hn::Add(message.p1, message.p2), hn::Set(D(), 0.5F));
        }
        return message;
    }

    HWY_INLINE void backward(size_t first, size_t count)
    {
        P from_later = get_pairs(d_backward, first / window + 1);
        for (size_t i = count; i-- > 0;) {
            const size_t position = d_positions[first + i];
            const P from_earlier = get_pairs(d_forward, i);
            const P from_bit = get_pairs(d_from_bit, i);
            if (d_words.extrinsic != nullptr) {
                const P from_check = scaled(convolve(from_earlier, from_bit));
                put_pairs(d_extrinsic, position, scaled(product(from_check, scaled(from_later))));
            }
            const P along = scaled(product(from_later, get_pairs(d_channel, position)));
            put_pairs(d_to_bit, d_edges[first + i], scaled(at_bit(convolve(from_earlier, along))));
            from_later = convolve(along, from_bit);
        }
        put_pairs(d_backward, first / window, from_later);
    }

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
    decode_batch<AcncLanes, float>(OverlappedWords{code, log_likelihoods, sums_only, out.extrinsic},
                                   frames, iterations, {out.bits, nullptr, out.converged});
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

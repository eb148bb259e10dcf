// SPDX-License-Identifier: GPL-3.0-or-later
// A relayed decision is the source's bit XOR the relay's error, so a message crosses between the
// two codes by a soft XOR with that error's odds.
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/ra_relay_decode.h>
#include <gnuradio/coopnet/kernels/relay_slice.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schemes/ra_relay/kernels/ra_relay_decode.cc"
#include <hwy/foreach_target.h>

#include "codes/kernels/ra_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

template <class D>
class BothCodes
{
public:
    explicit BothCodes(const RelayedWords& words)
        : d_reliabilities(words.reliability),
          d_positions(relayed_positions(words.source_code.n(), words.relay_code.k())),
          d_source({words.source_code, words.direct}), d_relay({words.relay_code, words.relayed}),
          d_to_source(d_positions.size()), d_to_relay(d_positions.size()), d_decision_right(1)
    {
    }

    void load(const Assignments& assignments)
    {
        d_source.load(assignments);
        d_relay.load(assignments);
        d_to_source.fill(assignments, 0);
        d_to_relay.fill(assignments, 0);
        d_decision_right.load(assignments, d_reliabilities, 1, 0);
    }

    template <class Wide>
    void take(const Assignments& assignments, const BothCodes<Wide>& wide)
    {
        d_source.take(assignments, wide.d_source);
        d_relay.take(assignments, wide.d_relay);
        d_to_source.take(assignments, wide.d_to_source);
        d_to_relay.take(assignments, wide.d_to_relay);
        d_decision_right.take(assignments, wide.d_decision_right);
    }

    void store(const Assignments& assignments, Decoded out) { d_source.store(assignments, out); }

    hn::Vec<D> iterate()
    {
        const D d;
        const auto error = hn::Neg(d_decision_right.get(0));
        for (size_t bit = 0; bit < d_positions.size(); ++bit) {
            const size_t node = d_source.node_at(d_positions[bit]);
            const auto extrinsic = d_source.extrinsic(node, d_to_source.get(bit));
            const auto message = boxplus(d, extrinsic, error);
            d_relay.add_evidence(bit, hn::Sub(message, d_to_relay.get(bit)));
            d_to_relay.set(bit, message);
        }
        const auto relay_failing = d_relay.iterate();
        for (size_t bit = 0; bit < d_positions.size(); ++bit) {
            const size_t node = d_source.node_at(d_positions[bit]);
            const auto extrinsic = d_relay.extrinsic(bit, d_to_relay.get(bit));
            const auto message = boxplus(d, extrinsic, error);
            d_source.add_evidence(node, hn::Sub(message, d_to_source.get(bit)));
            d_to_source.set(bit, message);
        }
        // A source code of high rate has too few checks to say alone that the work is done.
        return hn::Or(relay_failing, d_source.iterate());
    }

private:
    template <class>
    friend class BothCodes;

    const float* d_reliabilities;
    std::vector<uint32_t> d_positions;
    RaLanes<D, true> d_source;
    RaLanes<D, false> d_relay;
    LaneArray<D> d_to_source;
    LaneArray<D> d_to_relay;
    LaneArray<D> d_decision_right;
};

void decode_parallel(const RelayedWords& words, size_t frames, Iterations iterations, Decoded out)
{
    if (words.source_code.precision() == 8) {
        decode_ra_batch<BothCodes, int8_t>(words, frames, iterations, out);
    } else {
        decode_ra_batch<BothCodes, int16_t>(words, frames, iterations, out);
    }
}

/// Adds what the relay's decoded bits say to one direct word.
void add_relayed(const float* posteriors, float reliability, const std::vector<uint32_t>& positions,
                 float* word)
{
    const hn::ScalableTag<int16_t> d;
    std::vector<int16_t> messages(positions.size() + hn::Lanes(d));
    quantise(posteriors, positions.size(), messages.data());
    int16_t decision_right = 0;
    quantise(&reliability, 1, &decision_right);
    const auto error = hn::Neg(hn::Set(d, decision_right));
    for (size_t i = 0; i < positions.size(); i += hn::Lanes(d)) {
        hn::StoreU(boxplus(d, hn::LoadU(d, &messages[i]), error), d, &messages[i]);
    }
    for (size_t i = 0; i < positions.size(); ++i) {
        const float direct = word[positions[i]];
        word[positions[i]] = (std::isnan(direct) ? 0 : direct) + to_llr(messages[i]);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(decode_parallel);
HWY_EXPORT(add_relayed);

void require_relay_fits(const RaCode& source_code, const RaCode& relay_code)
{
    require(relay_code.k() <= source_code.n(), "the relay's code takes k=", relay_code.k(),
            " decisions, but the source sends only n=", source_code.n(),
            " bits; use k=", source_code.n(), " or less");
}

void ra_relay_decode_serial(const RelayedWords& words, size_t frames, Iterations iterations,
                            Decoded out)
{
    require_relay_fits(words.source_code, words.relay_code);
    const size_t n = words.source_code.n();
    const size_t kept = words.relay_code.k();
    std::vector<float> posteriors(frames * kept);
    ra_decode(words.relay_code, words.relayed, frames, iterations, {nullptr, posteriors.data()});

    const std::vector<uint32_t> positions = relayed_positions(n, kept);
    std::vector<float> combined(words.direct, words.direct + frames * n);
    const auto add = HWY_DYNAMIC_DISPATCH(add_relayed);
    for (size_t frame = 0; frame < frames; ++frame) {
        add(&posteriors[frame * kept], words.reliability[frame], positions, &combined[frame * n]);
    }
    ra_decode(words.source_code, combined.data(), frames, iterations, out);
}

void ra_relay_decode_parallel(const RelayedWords& words, size_t frames, Iterations iterations,
                              Decoded out)
{
    require_relay_fits(words.source_code, words.relay_code);
    select_simd();
    HWY_DYNAMIC_DISPATCH(decode_parallel)(words, frames, iterations, out);
}

} // namespace gr::coopnet
#endif

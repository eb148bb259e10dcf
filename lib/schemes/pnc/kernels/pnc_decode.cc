// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/pnc_decode.h>

#include <algorithm>

namespace gr::coopnet {

PncDecoder::PncDecoder(std::shared_ptr<const RaCode> code, PairDetector detector,
                       const std::string& decoder, int64_t iterations, int64_t passes)
    : d_code(std::move(code)), d_detector(detector), d_decoder(xor_decoder_named(decoder)),
      d_iterations(iterations, true),
      d_passes(require_range("detector_passes", passes, 1, max_passes))
{
    require(d_detector.symbols() == d_code->n(), "the detector's frames must be the code's words");
    require(passes == 1 || d_decoder == XorDecoder::acnc || d_decoder == XorDecoder::acnc3,
            "decoder '", decoder, "' has no soft output to feed back; use detector_passes=1");
}

void PncDecoder::decode(const std::vector<const Gain*>& received, const Gain* states, size_t frames,
                        const std::vector<uint8_t*>& bits)
{
    const size_t pairs = d_detector.pairs();
    const size_t k = d_code->k();
    const size_t per_frame = pairs * 4 * d_code->n();
    d_likelihoods.resize(std::max(d_likelihoods.size(), frames * per_frame));
    d_extrinsic.resize(d_passes > 1 ? d_likelihoods.size() : 0);
    std::vector<uint8_t> decoded(frames * pairs * k);
    std::vector<uint8_t> converged(frames * pairs);

    // Each frame still at work, and where its extrinsic values lie.
    std::vector<std::pair<size_t, size_t>> pending;
    for (size_t frame = 0; frame < frames; ++frame) {
        pending.emplace_back(frame, 0);
    }
    for (size_t pass = 1; !pending.empty(); ++pass) {
        for (size_t slot = 0; slot < pending.size(); ++slot) {
            const auto [frame, earlier_slot] = pending[slot];
            std::vector<const Gain*> antennas = received;
            for (const Gain*& antenna : antennas) {
                antenna += frame * d_code->n();
            }
            d_detector.detect(antennas, states + frame * d_detector.state_size(),
                              pass > 1 ? &d_extrinsic[earlier_slot * per_frame] : nullptr,
                              &d_likelihoods[slot * per_frame]);
        }
        const bool last = pass == d_passes;
        decode_xor(d_decoder, *d_code, d_likelihoods.data(), pending.size() * pairs, d_iterations,
                   {decoded.data(), last ? nullptr : d_extrinsic.data(), converged.data()});

        std::vector<std::pair<size_t, size_t>> unfinished;
        for (size_t slot = 0; slot < pending.size(); ++slot) {
            const size_t frame = pending[slot].first;
            for (size_t pair = 0; pair < pairs; ++pair) {
                std::copy_n(&decoded[(slot * pairs + pair) * k], k, bits[pair] + frame * k);
            }
            const uint8_t* flags = &converged[slot * pairs];
            if (!last && std::count(flags, flags + pairs, 0) > 0) {
                unfinished.emplace_back(frame, slot);
            }
        }
        pending.swap(unfinished);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/acnc_decode.h>
#include <gnuradio/coopnet/kernels/pair_detector.h>

#include <memory>

namespace gr::coopnet {

/// A relay's whole receiver: it detects all pairs, and decodes each one's XOR.
class PncDecoder
{
public:
    static constexpr int64_t max_passes = 20;

    /// Each of `passes` after the first detects again with the decoders' extrinsic values, in the
    /// frames that still have an undecoded pair.
    PncDecoder(std::shared_ptr<const RaCode> code, PairDetector detector,
               const std::string& decoder, int64_t iterations, int64_t passes);

    const RaCode& code() const { return *d_code; }
    const PairDetector& detector() const { return d_detector; }

    /// `received` has each antenna's frames, and `bits` each pair's.
    void decode(const std::vector<const Gain*>& received, const Gain* states, size_t frames,
                const std::vector<uint8_t*>& bits);

private:
    std::shared_ptr<const RaCode> d_code;
    PairDetector d_detector;
    XorDecoder d_decoder;
    Iterations d_iterations;
    size_t d_passes;
    std::vector<float> d_likelihoods;
    std::vector<float> d_extrinsic;
};

} // namespace gr::coopnet

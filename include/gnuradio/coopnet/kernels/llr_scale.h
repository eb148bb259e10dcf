// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>

#include <optional>
#include <vector>

// The true LLRs of a bit in Gaussian noise are Gaussian with a variance of twice their mean, so
// their shape tells their scale.
namespace gr::coopnet {

/// The factor that turns soft values of any scale into LLRs. It goes by the lower half of their
/// `magnitudes`, which clipping leaves alone, and by a coded bit's Es/N0 if that is known.
/// There must be at least one magnitude, and all above 0.
double llr_scale(std::vector<float> magnitudes, std::optional<double> snr_db);

/// Watches a decoder's input for values that are plainly not LLRs. It looks at a sample of them.
class LlrCheck
{
public:
    /// Takes `frames` of soft values, and what was decoded from them. The first time that they are
    /// plainly wrong it gives a warning for the user, and else null.
    const char* inspect(const Code& code, const float* llr, const uint8_t* bits, size_t frames);

private:
    struct Sums {
        double values = 0;
        double magnitudes = 0;
        double squares = 0;
        /// The values in frames that claim to be easy, and those that the decoder contradicts.
        double confident = 0;
        double contradicted = 0;
    };

    void add(const Code& code, const float* llr, const uint8_t* bits);
    const char* verdict() const;

    Sums d_sums;
    /// Soft values since the sample began.
    size_t d_position = 0;
    bool d_warned = false;
};

} // namespace gr::coopnet

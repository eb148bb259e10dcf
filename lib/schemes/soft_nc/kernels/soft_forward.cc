// SPDX-License-Identifier: GPL-3.0-or-later
// The soft values of BPSK at an Es/N0 of g have the mean 4g and the variance 8g. At unit power,
// their squared mean is 2g / (2g + 1), and the rest is noise that the relay passes on.
#include "base/kernels/soft_values.h"

#include <gnuradio/coopnet/kernels/soft_forward.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

/// Beyond any link's, and small enough to square.
float limited(float llr) { return limited_llr(llr, 1e15F); }

} // namespace

float forward_soft_values(const float* llr, size_t count, std::complex<float>* symbols)
{
    double power = 0;
    for (size_t i = 0; i < count; ++i) {
        power += limited(llr[i]) * limited(llr[i]);
    }
    power /= static_cast<double>(count);
    const double snr = power / (std::sqrt(1 + power) + 1) / 4;
    const auto quality_db = static_cast<float>(10 * std::log10(snr));
    const auto scale = static_cast<float>(quality_db > -best_quality_db ? 1 / std::sqrt(power) : 0);
    std::transform(llr, llr + count, symbols,
                   [scale](float value) { return scale * limited(value); });
    return std::clamp(quality_db, -best_quality_db, best_quality_db);
}

void demap_forwarded(const std::complex<float>* received, const std::complex<float>* gains,
                     size_t count, float quality_db, float* llr)
{
    if (!(quality_db > -best_quality_db)) {
        std::fill_n(llr, count, 0);
        return;
    }
    const double snr = std::pow(10.0, std::min(quality_db, best_quality_db) / 10);
    const auto mean = static_cast<float>(std::sqrt(2 * snr / (2 * snr + 1)));
    const auto variance = static_cast<float>(1 / (2 * snr + 1));
    const auto* y = reinterpret_cast<const float*>(received);
    const auto* h = reinterpret_cast<const float*>(gains);
    for (size_t i = 0; i < count; ++i) {
        const float matched = y[2 * i] * h[2 * i] + y[2 * i + 1] * h[2 * i + 1];
        const float power = h[2 * i] * h[2 * i] + h[2 * i + 1] * h[2 * i + 1];
        const float value = 4 * mean * matched / (1 + 2 * power * variance);
        llr[i] = std::isnan(value) ? 0 : value;
    }
}

} // namespace gr::coopnet

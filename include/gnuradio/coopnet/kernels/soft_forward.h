// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>

namespace gr::coopnet {

// A relay's signal is described by one number, its quality: the Es/N0 in dB of the BPSK channel
// whose soft values it resembles. A decoded word has the best quality, and silence the worst.
inline constexpr float best_quality_db = 100;

/// Scales a frame of soft values to symbols of unit mean power, and returns their quality.
float forward_soft_values(const float* llr, size_t count, std::complex<float>* symbols);

/// The soft values of such symbols, as received with these gains and noise of unit power.
void demap_forwarded(const std::complex<float>* received, const std::complex<float>* gains,
                     size_t count, float quality_db, float* llr);

/// Takes an end's `own` BPSK symbols out of the XOR's `llr`, and adds those of the `direct` link.
void combine_with_direct(const std::complex<float>* own, const float* direct, size_t count,
                         float* llr);

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>

// A simulated link is y = h x + w, with noise w of unit power, so |h|^2 is Es/N0. Fades and noise
// depend only on the seed and the frame's number, and are the same on every instruction set.
namespace gr::coopnet {

/// A frame's Rayleigh fade, of unit mean power.
std::complex<float> rayleigh_fade(uint64_t seed, uint64_t frame);

/// Scales one frame by `gain` and adds its noise.
void pass_through_channel(uint64_t seed, uint64_t frame, std::complex<float> gain,
                          const std::complex<float>* sent, size_t length,
                          std::complex<float>* received);

/// sum += weight * in.
void add_scaled(std::complex<float> weight, const std::complex<float>* in, size_t count,
                std::complex<float>* sum);

/// The sum of the symbols' squared magnitudes.
double energy_of(const std::complex<float>* symbols, size_t count);

/// Sets `count` items to `value`, several times as fast as std::fill_n.
void fill_with(std::complex<float> value, size_t count, std::complex<float>* items);

/// Soft values of BPSK symbols, given their gains. What is not a number becomes an erasure.
void demap_bpsk(const std::complex<float>* received, const std::complex<float>* gains, size_t count,
                float noise_power, float* llr);
/// The same, where bit 1 is sent as `symbol` and bit 0 as its negative.
void demap_bpsk(const std::complex<float>* received, const std::complex<float>* gains, size_t count,
                float noise_power, std::complex<float> symbol, float* llr);

/// Each bit as the point `zero` or `one`.
void map_bpsk(const uint8_t* bits, size_t count, std::complex<float> zero, std::complex<float> one,
              std::complex<float>* symbols);

} // namespace gr::coopnet

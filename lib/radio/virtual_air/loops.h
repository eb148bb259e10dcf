// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "settings.h"

// The air's loops over samples. Each gives the same result on every instruction set.
namespace gr::coopnet::air {

/// x = direct * x + mirrored * conj(x) + constant: a mixer whose two arms differ and leak.
void mix(Sample* samples, size_t count, float direct, Sample mirrored = 0, Sample constant = 0);

/// Clips each part to full scale, and rounds it to `bits` unless that is 0.
void convert(Sample* samples, size_t count, int bits);

/// Rapp's amplifier of smoothness 2, whose output never exceeds `saturation`.
void compress(Sample* samples, size_t count, float saturation);

/// Turns each sample by its own angle, of up to about 2 radians.
void turn_each(Sample* samples, size_t count, const float* angles);

void multiply(Sample* samples, size_t count, const Sample* gains);

/// sum += in * a tone of `frequency` cycles per sample, for the samples from number `first` on.
void add_shifted(const Sample* in, size_t count, double frequency, int64_t first, Sample* sum);

/// out[i] = the sum over t of taps[t] * in[i + t]. It may read `in` up to count + taps.size().
void filter(const Sample* in, size_t count, const std::vector<Sample>& taps, Sample* out);

} // namespace gr::coopnet::air

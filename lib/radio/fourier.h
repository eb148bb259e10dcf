// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_layout.h>

#include <functional>

namespace gr::coopnet {

inline constexpr double two_pi = 6.283185307179586;

/// exp(2 pi i cycles).
inline Sample turn(double cycles) { return Sample(std::polar(1.0, two_pi * cycles)); }

// The standard's product checks for infinities, which keeps loops from being vectorised.
inline Sample times(Sample a, Sample b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline Sample times_conjugate(Sample a, Sample b) { return times(a, std::conj(b)); }

/// turn(first + i step) for each i below `count`.
void fill_with_turns(Sample* values, size_t count, double first, double step);

/// The mean of some samples.
Sample mean_of(const Sample* samples, size_t count);

/// gr-fft's unscaled transform, with either direction in one type and none of its headers.
struct Fourier {
    static Fourier forward(size_t size);
    static Fourier inverse(size_t size);

    Sample* in;
    const Sample* out;
    std::function<void()> run;
};

} // namespace gr::coopnet

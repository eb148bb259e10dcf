// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_layout.h>

#include <functional>

namespace gr::coopnet {

inline constexpr double two_pi = 6.283185307179586;

/// exp(2 pi i cycles).
inline Sample turn(double cycles) { return Sample(std::polar(1.0, two_pi * cycles)); }

/// gr-fft's unscaled transform, with either direction in one type and none of its headers.
struct Fourier {
    static Fourier forward(size_t size);
    static Fourier inverse(size_t size);

    Sample* in;
    const Sample* out;
    std::function<void()> run;
};

} // namespace gr::coopnet

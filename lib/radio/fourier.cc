// SPDX-License-Identifier: GPL-3.0-or-later
#include "fourier.h"

#include <gnuradio/fft/fft.h>

#include <Eigen/Core>

namespace gr::coopnet {
namespace {

template <class Transform>
Fourier wrap(size_t size)
{
    const auto transform = std::make_shared<Transform>(static_cast<int>(size));
    return {transform->get_inbuf(), transform->get_outbuf(), [transform] { transform->execute(); }};
}

} // namespace

void fill_with_turns(Sample* values, size_t count, double first, double step)
{
    // Each pass doubles what is filled, so errors grow only with the logarithm of the count.
    values[0] = turn(first);
    std::complex<double> jump = std::polar(1.0, two_pi * step);
    for (size_t filled = 1; filled < count; filled *= 2, jump *= jump) {
        const Sample factor(jump);
        for (size_t i = 0; i < std::min(filled, count - filled); ++i) {
            values[filled + i] = times(values[i], factor);
        }
    }
}

Sample mean_of(const Sample* samples, size_t count)
{
    // Floats are exact enough for a run.
    constexpr size_t run = 512;
    std::complex<double> total;
    for (size_t done = 0; done < count; done += run) {
        const auto length = static_cast<Eigen::Index>(std::min(run, count - done));
        total += Eigen::Map<const Eigen::ArrayXcf>(samples + done, length).sum();
    }
    return Sample(total / static_cast<double>(count));
}

Fourier Fourier::forward(size_t size) { return wrap<fft::fft_complex_fwd>(size); }
Fourier Fourier::inverse(size_t size) { return wrap<fft::fft_complex_rev>(size); }

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "fourier.h"

#include <gnuradio/fft/fft.h>

namespace gr::coopnet {
namespace {

template <class Transform>
Fourier wrap(size_t size)
{
    const auto transform = std::make_shared<Transform>(static_cast<int>(size));
    return {transform->get_inbuf(), transform->get_outbuf(), [transform] { transform->execute(); }};
}

} // namespace

Fourier Fourier::forward(size_t size) { return wrap<fft::fft_complex_fwd>(size); }
Fourier Fourier::inverse(size_t size) { return wrap<fft::fft_complex_rev>(size); }

} // namespace gr::coopnet

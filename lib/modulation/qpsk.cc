// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/qpsk.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::coopnet {
namespace {

constexpr float axis_amplitude = 0.70710678F;

size_t symbols_for(size_t bits) { return (bits + 1) / 2; }

float level(uint8_t bit) { return static_cast<float>(2 * (bit & 1) - 1) * axis_amplitude; }

/// No product of floats overflows a double. An infinite symbol has no angle, so it is an erasure.
float to_llr(double value)
{
    constexpr double largest = std::numeric_limits<float>::max();
    return std::isfinite(value) ? static_cast<float>(std::clamp(value, -largest, largest)) : 0;
}

} // namespace

qpsk_mapper::qpsk_mapper(int64_t frame_length)
    : frame_block("qpsk_mapper", {frames_of<uint8_t>(checked_frame_length(frame_length))},
                  {frames_of<gr_complex>(symbols_for(checked_frame_length(frame_length)))}),
      d_bits(frame_length)
{
}

void qpsk_mapper::process(frame_batch& batch)
{
    auto* symbols = batch.out<gr_complex>(0);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* bits = batch.in<uint8_t>(0) + frame * d_bits;
        for (size_t bit = 0; bit < d_bits; bit += 2) {
            *symbols++ = {level(bits[bit]), level(bits[std::min(bit + 1, d_bits - 1)])};
        }
    }
}

qpsk_demapper::qpsk_demapper(int64_t frame_length)
    : frame_block("qpsk_demapper",
                  ports_of<gr_complex>(2, symbols_for(checked_frame_length(frame_length))),
                  {frames_of<float>(checked_frame_length(frame_length))}),
      d_bits(frame_length)
{
}

void qpsk_demapper::process(frame_batch& batch)
{
    const auto* y = batch.in<gr_complex>(0);
    const auto* h = batch.in<gr_complex>(1);
    auto* llr = static_cast<float*>(batch.outputs[0]);
    constexpr double scale = 4 * axis_amplitude;
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        for (size_t bit = 0; bit < d_bits; bit += 2, ++y, ++h) {
            const std::complex<double> weight = scale * std::complex<double>(*h);
            const double first = y->real() * weight.real() + y->imag() * weight.imag();
            const double second = y->imag() * weight.real() - y->real() * weight.imag();
            if (bit + 1 < d_bits) {
                *llr++ = to_llr(first);
                *llr++ = to_llr(second);
            } else {
                *llr++ = to_llr(first + second);
            }
        }
    }
}

} // namespace gr::coopnet

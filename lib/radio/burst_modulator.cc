// SPDX-License-Identifier: GPL-3.0-or-later
#include "fourier.h"
#include "header_codec.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_modulator.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

/// Just short of full scale, beyond which UHD's conversion to integers may wrap.
float limited(float value) { return std::clamp(value, -0.999F, 0.999F); }

void delay_row(Sample* bins, double samples)
{
    const Sample step = turn(-samples / ofdm::fft_size);
    Sample ramp = step;
    for (size_t bin = 1; bin <= ofdm::columns / 2; ++bin, ramp *= step) {
        bins[bin] *= ramp;
        bins[ofdm::fft_size - bin] *= std::conj(ramp);
    }
}

} // namespace

struct BurstModulator::Parts {
    Fourier inverse = Fourier::inverse(ofdm::fft_size);
    HeaderCodec header_codec;
};

BurstModulator::BurstModulator(double backoff_db)
    : d_parts(std::make_unique<Parts>()),
      d_scale(static_cast<float>(std::pow(10, -backoff_db / 20) / std::sqrt(ofdm::columns)))
{
    require(0 <= backoff_db && backoff_db <= 60, "backoff must be from 0 to 60 dB, not ",
            backoff_db);
}

BurstModulator::~BurstModulator() = default;

std::vector<Sample> BurstModulator::modulate(const BurstLayout& layout, size_t stream,
                                             const BurstHeader& header, const Sample* payload,
                                             Correction correction, const Sample* weights)
{
    const StreamCells& cells = layout.cells(stream);
    std::vector<Sample> bins(layout.rows() * ofdm::fft_size);
    const auto place = [&](const Cell& cell, Sample data) {
        data *= weights != nullptr ? weights[cell.column] : 1;
        bins[cell.row * ofdm::fft_size + ofdm::bin(cell.column)] = d_scale * cell.value * data;
    };
    for (const Cell& cell : cells.known) {
        place(cell, 1);
    }
    for (const Cell& cell : d_parts->header_codec.fill(header, cells.header)) {
        place(cell, 1);
    }
    for (size_t i = 0; header.has_payload && i < cells.payload.size(); ++i) {
        place(cells.payload[i], std::isfinite(std::norm(payload[i])) ? payload[i] : 0);
    }

    const size_t rows = header.has_payload ? layout.rows() : layout.head_rows();
    std::vector<Sample> samples(rows * ofdm::row_samples);
    const Fourier& inverse = d_parts->inverse;
    const Sample step = turn(correction.offset);
    for (size_t row = 0; row < rows; ++row) {
        std::copy_n(&bins[row * ofdm::fft_size], ofdm::fft_size, inverse.in);
        const auto first = static_cast<double>(row * ofdm::row_samples);
        if (correction.stretch != 0) {
            delay_row(inverse.in, first * correction.stretch);
        }
        inverse.run();
        Sample rotation = turn(first * correction.offset);
        for (size_t i = 0; i < ofdm::row_samples; ++i, rotation *= step) {
            const Sample value =
                rotation * inverse.out[(i + ofdm::fft_size - ofdm::prefix) % ofdm::fft_size];
            samples[row * ofdm::row_samples + i] = {limited(value.real()), limited(value.imag())};
        }
    }
    return samples;
}

} // namespace gr::coopnet

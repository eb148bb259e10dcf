// SPDX-License-Identifier: GPL-3.0-or-later
#include "fourier.h"
#include "header_codec.h"
#include "level.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_modulator.h>

#include <algorithm>
#include <array>

namespace gr::coopnet {
namespace {

void delay_row(Sample* bins, double samples)
{
    std::array<Sample, ofdm::columns / 2 + 1> ramp;
    fill_with_turns(ramp.data(), ramp.size(), 0, -samples / ofdm::fft_size);
    for (size_t bin = 1; bin < ramp.size(); ++bin) {
        bins[bin] = times(bins[bin], ramp[bin]);
        bins[ofdm::fft_size - bin] = times_conjugate(bins[ofdm::fft_size - bin], ramp[bin]);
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
    const size_t rows = layout.rows_of(header, stream);
    // Each row's bins wait where its samples will be.
    std::vector<Sample> samples(rows * ofdm::row_samples);
    const auto place = [&](const Cell& cell, Sample value) {
        samples[cell.row * ofdm::row_samples + ofdm::bin(cell.column)] =
            d_scale * (weights != nullptr ? times(value, weights[cell.column]) : value);
    };
    for (auto cell = cells.known.begin(); cell != cells.known.end() && cell->row < rows; ++cell) {
        place(*cell, cell->value);
    }
    for (const Cell& cell : d_parts->header_codec.fill(header, layout, stream)) {
        place(cell, cell.value);
    }
    for (size_t i = 0, sent = layout.symbols_of(header); i < sent; ++i) {
        const Cell& cell = cells.payload[i];
        place(cell, std::isfinite(std::norm(payload[i])) ? times(cell.value, payload[i]) : 0);
    }

    const Fourier& inverse = d_parts->inverse;
    std::array<Sample, ofdm::row_samples> rotation;
    for (size_t row = 0; row < rows; ++row) {
        Sample* out = &samples[row * ofdm::row_samples];
        std::copy_n(out, ofdm::fft_size, inverse.in);
        const auto first = static_cast<double>(row * ofdm::row_samples);
        if (correction.stretch != 0) {
            delay_row(inverse.in, first * correction.stretch);
        }
        inverse.run();
        std::copy_n(inverse.out + ofdm::fft_size - ofdm::prefix, ofdm::prefix, out);
        std::copy_n(inverse.out, ofdm::fft_size, out + ofdm::prefix);
        if (correction.offset != 0) {
            fill_with_turns(rotation.data(), rotation.size(), first * correction.offset,
                            correction.offset);
            std::transform(rotation.begin(), rotation.end(), out, out, times);
        }
    }
    limit_to_full_scale(samples.data(), samples.size());
    return samples;
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_search.h"

#include <gnuradio/coopnet/radio/burst_modulator.h>

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

constexpr size_t preamble_samples = ofdm::training_rows * ofdm::row_samples;
/// Paths this close together add their power.
constexpr size_t lags = 4;
constexpr size_t starts = PreambleSearch::block - preamble_samples - lags + 2;
/// A frequency halfway between two trials loses 2.7 dB, of 8 to spare at an Es/N0 of -5 dB.
constexpr double trial_spacing = 3.0 / PreambleSearch::block;
/// Noise alone scores `lags` on average, and passes this about once in a million samples. The
/// header's CRC then refuses it.
constexpr float threshold = 28;
/// A peak is the best score within this many samples of the first to pass.
constexpr size_t peak_width = 24;

} // namespace

PreambleSearch::PreambleSearch(double max_offset) : d_scores(starts)
{
    std::vector<Sample> preamble = BurstModulator().modulate(BurstLayout(0), 0, {}, nullptr);
    preamble.resize(preamble_samples);
    float energy = 0;
    for (const Sample sample : preamble) {
        energy += std::norm(sample);
    }
    const float scale = 1 / (std::sqrt(energy) * block);

    const int each_way = static_cast<int>(std::ceil(max_offset / trial_spacing - 0.5));
    for (int trial = -each_way; trial <= each_way; ++trial) {
        d_offsets.push_back(trial * trial_spacing);
        std::fill_n(d_forward.in, block, 0);
        for (size_t i = 0; i < preamble_samples; ++i) {
            d_forward.in[i] = scale * preamble[i] * turn(d_offsets.back() * static_cast<double>(i));
        }
        d_forward.run();
        d_filters.insert(d_filters.end(), d_forward.out, d_forward.out + block);
    }
    d_strengths.resize(d_offsets.size() * starts);
}

float* PreambleSearch::strengths(size_t trial) { return &d_strengths[trial * starts]; }

void PreambleSearch::correlate(const Sample* samples)
{
    const Sample dc = std::accumulate(samples, samples + block, Sample()) / float{block};
    std::array<double, block + 1> energy_before{};
    for (size_t i = 0; i < block; ++i) {
        d_forward.in[i] = samples[i] - dc;
        energy_before[i + 1] = energy_before[i] + std::norm(d_forward.in[i]);
    }
    d_forward.run();

    std::fill(d_scores.begin(), d_scores.end(), 0);
    alignas(64) std::array<float, block> power{};
    float* best = d_scores.data();
    for (size_t trial = 0; trial < d_offsets.size(); ++trial) {
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.in, d_forward.out, &d_filters[trial * block],
                                             block);
        d_inverse.run();
        volk_32fc_magnitude_squared_32f(power.data(), d_inverse.out, starts + lags - 1);
        float* strength = strengths(trial);
        for (size_t i = 0; i < starts; ++i) {
            strength[i] = (power[i] + power[i + 1]) + (power[i + 2] + power[i + 3]);
            best[i] = std::max(best[i], strength[i]);
        }
    }

    // Rounding errors from a strong part of the block must not score in a silent part.
    const double least = 1e-8 * energy_before[block] + 1e-30;
    for (size_t i = 0; i < starts; ++i) {
        const double around = energy_before[i + preamble_samples + lags - 1] - energy_before[i];
        best[i] *= static_cast<float>(preamble_samples / (around + least));
    }
}

PreambleSearch::Result PreambleSearch::search(const Sample* samples)
{
    correlate(samples);
    // A steady tone can score well everywhere; a preamble stands out.
    const float typical = std::accumulate(d_scores.begin(), d_scores.end(), 0.F) / starts;
    const float needed = std::max(threshold, 2.5F * typical);
    const auto last = d_scores.end() - peak_width;
    const auto first =
        std::find_if(d_scores.begin(), last, [needed](float score) { return score > needed; });
    if (first == last) {
        return {starts - peak_width};
    }
    const auto peak =
        static_cast<size_t>(std::max_element(first, first + peak_width) - d_scores.begin());
    size_t best = 0;
    for (size_t trial = 1; trial < d_offsets.size(); ++trial) {
        best = strengths(trial)[peak] > strengths(best)[peak] ? trial : best;
    }
    return {peak + lags, peak + (lags - 1) / 2, d_offsets[best]};
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_search.h"

#include <gnuradio/coopnet/radio/burst_modulator.h>

#include <volk/volk.h>

#include <algorithm>
#include <array>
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
/// No burst and its guard fit before one that starts this early, so other trials can be spared.
constexpr size_t early_starts = preamble_samples + 100 + peak_width;
/// At a wrong frequency a strong burst can pass the threshold by a side lobe, but not this.
constexpr float convincing = 64;
constexpr size_t most_remembered = 4;

} // namespace

PreambleSearch::PreambleSearch(double max_offset)
    : d_each_way(static_cast<int>(std::ceil(max_offset / trial_spacing - 0.5))),
      d_preamble(BurstModulator().modulate(BurstLayout(0), 0, {}, nullptr)),
      d_energy_before(block + 1), d_trials(starts), d_strengths(starts), d_scores(starts)
{
    d_preamble.resize(preamble_samples);
    float energy = 0;
    for (const Sample sample : d_preamble) {
        energy += std::norm(sample);
    }
    const float scale = 1 / (std::sqrt(energy) * block);

    for (int trial = 0; trial <= 2 * d_each_way; ++trial) {
        std::fill_n(d_forward.in, block, 0);
        for (size_t i = 0; i < preamble_samples; ++i) {
            d_forward.in[i] =
                scale * d_preamble[i] * turn(offset_of(trial) * static_cast<double>(i));
        }
        d_forward.run();
        d_filters.insert(d_filters.end(), d_forward.out, d_forward.out + block);
    }
}

double PreambleSearch::offset_of(size_t trial) const
{
    return (static_cast<double>(trial) - d_each_way) * trial_spacing;
}

void PreambleSearch::remember(double offset)
{
    const auto trial = static_cast<size_t>(
        std::clamp<long>(std::lround(offset / trial_spacing), -d_each_way, d_each_way) +
        d_each_way);
    d_recent.erase(std::remove(d_recent.begin(), d_recent.end(), trial), d_recent.end());
    d_recent.push_back(trial);
    if (d_recent.size() > most_remembered) {
        d_recent.erase(d_recent.begin());
    }
}

void PreambleSearch::load(const Sample* samples)
{
    const Sample dc = mean_of(samples, block);
    Sample* centred = d_forward.in;
    double energy = 0;
    for (size_t i = 0; i < block; ++i) {
        const Sample sample = samples[i] - dc;
        centred[i] = sample;
        energy += std::norm(sample);
        d_energy_before[i + 1] = energy;
    }
    d_forward.run();
    std::fill(d_strengths.begin(), d_strengths.end(), 0);
}

void PreambleSearch::correlate(size_t trial, size_t count)
{
    volk_32fc_x2_multiply_conjugate_32fc(d_inverse.in, d_forward.out, &d_filters[trial * block],
                                         block);
    d_inverse.run();
    alignas(64) std::array<float, starts + lags> power;
    volk_32fc_magnitude_squared_32f(power.data(), d_inverse.out, count + lags - 1);
    float* best = d_strengths.data();
    int32_t* trials = d_trials.data();
    for (size_t i = 0; i < count; ++i) {
        const float strength = (power[i] + power[i + 1]) + (power[i + 2] + power[i + 3]);
        const int32_t better = strength > best[i] ? 1 : 0;
        trials[i] += -better & (static_cast<int32_t>(trial) - trials[i]); // a branch is slow
        best[i] = std::max(best[i], strength);
    }
}

std::optional<size_t> PreambleSearch::first_peak(size_t count)
{
    // Rounding errors from a strong part of the block must not score in a silent part.
    const double least = 1e-8 * d_energy_before[block] + 1e-30;
    for (size_t i = 0; i < count; ++i) {
        const double around = d_energy_before[i + preamble_samples + lags - 1] - d_energy_before[i];
        d_scores[i] = d_strengths[i] / static_cast<float>(around + least) * preamble_samples;
    }
    // A steady tone can score well everywhere; a preamble stands out.
    float total = 0;
    const float* scores = d_scores.data();
    volk_32f_accumulator_s32f(&total, scores, count);
    const float needed = std::max(threshold, 2.5F * total / static_cast<float>(count));
    const float* last = scores + count - peak_width;
    const float* first = std::find_if(scores, last, [=](float score) { return score > needed; });
    if (first == last) {
        return std::nullopt;
    }
    return std::max_element(first, first + peak_width) - scores;
}

/// The trial that found a strong burst may lie some way from its frequency.
PreambleSearch::Result PreambleSearch::examine(size_t peak, size_t trial) const
{
    constexpr size_t run = 16;
    constexpr size_t runs = preamble_samples / run;
    constexpr int steps_per_trial = 2;
    constexpr int reach = 4 * steps_per_trial;
    alignas(64) std::array<Sample, preamble_samples> expected;
    fill_with_turns(expected.data(), expected.size(), 0, offset_of(trial));
    volk_32fc_x2_multiply_32fc(expected.data(), expected.data(), d_preamble.data(),
                               preamble_samples);
    alignas(64) std::array<Sample, preamble_samples> products;
    std::array<std::array<Sample, lags>, runs> sums{};
    for (size_t lag = 0; lag < lags; ++lag) {
        volk_32fc_x2_multiply_conjugate_32fc(products.data(), d_forward.in + peak + lag,
                                             expected.data(), preamble_samples);
        for (size_t i = 0; i < runs; ++i) {
            sums[i][lag] = std::accumulate(&products[i * run], &products[i * run] + run, Sample());
        }
    }

    static const auto turns_by_step = [] {
        std::array<std::array<Sample, runs>, 2 * reach + 1> made;
        for (int step = -reach; step <= reach; ++step) {
            fill_with_turns(made[step + reach].data(), runs, 0,
                            -step * trial_spacing / steps_per_trial * run);
        }
        return made;
    }();
    struct Best {
        float power = 0;
        double offset = 0;
    };
    Best whole;
    Best first_half;
    float second_half = 0;
    for (int step = -reach; step <= reach; ++step) {
        const double offset = offset_of(trial) + step * trial_spacing / steps_per_trial;
        if (std::abs(offset) > (d_each_way + 0.6) * trial_spacing) {
            continue;
        }
        const std::array<Sample, runs>& turns = turns_by_step[step + reach];
        std::array<std::array<Sample, lags>, 2> halves{};
        for (size_t i = 0; i < runs; ++i) {
            for (size_t lag = 0; lag < lags; ++lag) {
                halves[2 * i / runs][lag] += times(sums[i][lag], turns[i]);
            }
        }
        std::array<float, 3> powers{};
        for (size_t lag = 0; lag < lags; ++lag) {
            powers[0] += std::norm(halves[0][lag]);
            powers[1] += std::norm(halves[1][lag]);
            powers[2] += std::norm(halves[0][lag] + halves[1][lag]);
        }
        first_half = powers[0] > first_half.power ? Best{powers[0], offset} : first_half;
        second_half = std::max(second_half, powers[1]);
        whole = powers[2] > whole.power ? Best{powers[2], offset} : whole;
    }
    const bool compact = second_half < first_half.power / 4;
    return {peak + lags, peak + (lags - 1) / 2, (compact ? first_half : whole).offset, compact};
}

PreambleSearch::Result PreambleSearch::search(const Sample* samples)
{
    load(samples);
    // Senders take turns, so the one that was heard longest ago is the likeliest.
    for (const size_t trial : d_recent) {
        correlate(trial, starts);
        if (const auto peak = first_peak(early_starts); peak && d_scores[*peak] > convincing) {
            return examine(*peak, trial);
        }
    }
    for (int trial = 0; trial <= 2 * d_each_way; ++trial) {
        if (std::find(d_recent.begin(), d_recent.end(), trial) == d_recent.end()) {
            correlate(trial, starts);
        }
    }
    const auto peak = first_peak(starts);
    return peak ? examine(*peak, d_trials[*peak]) : Result{starts - peak_width};
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"
#include "fourier.h"

#include <algorithm>

namespace gr::coopnet {
namespace {

/// No estimate is trusted beyond 60 dB. This also keeps a noiseless input finite.
constexpr double least_inverse_snr = 1e-6;
constexpr double least_noise = 1e-30;
/// Pilot energy over N0 behind each row's factor. Its error then costs about 0.03 dB.
constexpr double tracking_energy = 100;

/// The frequency, in cycles per row and within `limit`, at which `values` add up best.
double strongest_frequency(const std::vector<Sample>& values, double limit)
{
    const auto strength = [&](double frequency) {
        const std::complex<double> step = std::polar(1.0, -two_pi * frequency);
        std::complex<double> sum;
        for (auto value = values.rbegin(); value != values.rend(); ++value) {
            sum = sum * step + std::complex<double>(*value);
        }
        return std::abs(sum);
    };
    const double spacing = 0.25 / static_cast<double>(values.size());
    const int trials = static_cast<int>(std::ceil(limit / spacing));
    double best = 0;
    double peak = 0;
    for (int trial = -trials; trial <= trials; ++trial) {
        if (const double found = strength(trial * spacing); found > peak) {
            peak = found;
            best = trial * spacing;
        }
    }
    // The top of a parabola through the peak and its neighbours.
    const double below = strength(best - spacing);
    const double above = strength(best + spacing);
    const double curvature = 2 * peak - below - above;
    return curvature > 0 ? best + spacing * std::clamp((above - below) / (2 * curvature), -1., 1.)
                         : best;
}

} // namespace

ChannelEstimate::ChannelEstimate(const Grid& grid, const std::vector<Cell>& known,
                                 size_t steady_rows, double max_drift)
    : d_grid(grid), d_columns(grid.size()), d_rows(grid[0].size(), 1), d_noise(grid.size())
{
    std::copy_if(known.begin(), known.end(), std::back_inserter(d_known),
                 [&](const Cell& cell) { return cell.row < d_rows.size(); });
    fit_columns(steady_rows);
    d_drift = strongest_frequency(sum_rows().matched, max_drift);
    for (size_t row = 0; row < d_rows.size(); ++row) {
        d_rows[row] = turn(d_drift * static_cast<double>(row));
    }
    fit_columns(d_rows.size());
}

void ChannelEstimate::fit_columns(size_t rows)
{
    for (size_t antenna = 0; antenna < d_grid.size(); ++antenna) {
        PerColumn<Sample> matched{};
        PerColumn<float> energy{};
        for (const Cell& cell : d_known) {
            if (cell.row < rows) {
                const Sample sent = cell.value * d_rows[cell.row];
                matched[cell.column] += d_grid[antenna][cell.row][cell.column] * std::conj(sent);
                energy[cell.column] += std::norm(sent);
            }
        }
        // The first fit knows no SNR yet, and assumes 0 dB.
        const double inverse_snr =
            d_noise[antenna] > 0 ? d_noise[antenna] / (power(antenna) + least_noise) : 1;
        d_columns[antenna] =
            smooth_channel(matched, energy, std::max(inverse_snr, least_inverse_snr));

        double error = 0;
        double cells = 0;
        for (const Cell& cell : d_known) {
            if (cell.row < rows) {
                const Sample received = d_grid[antenna][cell.row][cell.column];
                error += std::norm(received - gain(antenna, cell) * cell.value);
                ++cells;
            }
        }
        // The fit has absorbed the noise of about one cell per sample of the prefix.
        const double noise = error / std::max(cells - ofdm::prefix, 1.0);
        d_noise[antenna] =
            static_cast<float>(std::max({noise, least_inverse_snr * power(antenna), least_noise}));
    }
}

ChannelEstimate::RowSums ChannelEstimate::sum_rows() const
{
    RowSums sums{std::vector<Sample>(d_rows.size()), std::vector<float>(d_rows.size())};
    for (size_t antenna = 0; antenna < d_grid.size(); ++antenna) {
        const float weight = 1 / d_noise[antenna];
        for (const Cell& cell : d_known) {
            const Sample expected = gain(antenna, cell) * cell.value;
            const Sample received = d_grid[antenna][cell.row][cell.column];
            sums.matched[cell.row] += weight * received * std::conj(expected);
            sums.energy[cell.row] += weight * std::norm(expected);
        }
    }
    return sums;
}

void ChannelEstimate::track(size_t least_reach)
{
    const RowSums sums = sum_rows();
    const size_t rows = d_rows.size();
    for (size_t row = 0; row < rows; ++row) {
        Sample matched = sums.matched[row];
        float energy = sums.energy[row];
        for (size_t away = 1; away < rows && (away <= least_reach || energy < tracking_energy);
             ++away) {
            for (const size_t near : {row - away, row + away}) {
                if (near < rows) { // a row before the first wraps round
                    matched += sums.matched[near];
                    energy += sums.energy[near];
                }
            }
        }
        d_rows[row] *= energy > 0 ? matched / energy : 0;
    }
    fit_columns(rows);
}

double ChannelEstimate::power(size_t antenna) const
{
    double sum = 0;
    for (const Sample gain : d_columns[antenna]) {
        sum += std::norm(gain);
    }
    return sum / ofdm::columns;
}

double ChannelEstimate::snr() const
{
    double sum = 0;
    for (size_t antenna = 0; antenna < d_grid.size(); ++antenna) {
        sum += power(antenna) / d_noise[antenna];
    }
    return sum / static_cast<double>(d_grid.size());
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"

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
        return std::sqrt(std::norm(sum));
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

ChannelEstimate::ChannelEstimate(const Grid& grid, const std::vector<Cell>& known, size_t rows,
                                 size_t steady_rows, double max_drift)
    : d_seen(grid.size()), d_cell_energy(std::norm(known.front().value)), d_columns(grid.size()),
      d_rows(rows, 1), d_noise(grid.size())
{
    const float scale = 1 / d_cell_energy;
    for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
        std::vector<Cell>& seen = d_seen[antenna];
        seen.resize(std::min(known.size(), rows * ofdm::columns));
        const PerColumn<Sample>* received = grid[antenna].data();
        Cell* next = seen.data();
        for (const Cell& cell : known) {
            if (cell.row < rows) {
                next->row = cell.row;
                next->column = cell.column;
                next->value = scale * times_conjugate(received[cell.row][cell.column], cell.value);
                ++next;
            }
        }
        seen.resize(next - seen.data());
    }
    fit_columns(steady_rows);
    d_sums = sum_rows();
    d_drift = strongest_frequency(d_sums.matched, max_drift);
    const double middle = static_cast<double>(steady_rows - 1) / 2;
    fill_with_turns(d_rows.data(), rows, -middle * d_drift, d_drift);
}

void ChannelEstimate::refit()
{
    fit_columns(d_rows.size());
    d_sums = {};
}

void ChannelEstimate::fit_columns(size_t rows)
{
    for (size_t antenna = 0; antenna < d_seen.size(); ++antenna) {
        PerColumn<Sample> matched{};
        PerColumn<float> energy{};
        double error = 0;
        size_t cells = 0;
        const std::vector<Cell>& seen = d_seen[antenna];
        for (auto cell = seen.begin(); cell != seen.end();) {
            const uint32_t row = cell->row;
            if (row >= rows) {
                ++cell;
                continue;
            }
            const Sample factor = d_rows[row];
            const float factor_power = std::norm(factor);
            for (; cell != seen.end() && cell->row == row; ++cell, ++cells) {
                matched[cell->column] += times_conjugate(cell->value, factor);
                energy[cell->column] += factor_power;
                error += std::norm(cell->value);
            }
        }
        // The first fit knows no SNR yet, and assumes 0 dB.
        const bool first = d_noise[antenna] == 0;
        const double inverse_snr = first ? 1 : d_noise[antenna] / (power(antenna) + least_noise);
        d_columns[antenna] = smooth_channel(
            matched, energy, std::max(inverse_snr, least_inverse_snr) / d_cell_energy, first);

        // What is left of the cells' power, from the same sums.
        for (size_t column = 0; column < ofdm::columns; ++column) {
            const std::complex<double> fitted = d_columns[antenna][column];
            error +=
                std::norm(fitted) * energy[column] - 2 * (fitted.real() * matched[column].real() +
                                                          fitted.imag() * matched[column].imag());
        }
        // The fit has absorbed the noise of about one cell per sample of the prefix.
        const double noise =
            d_cell_energy * error / std::max(static_cast<double>(cells) - ofdm::prefix, 1.0);
        d_noise[antenna] =
            static_cast<float>(std::max({noise, least_inverse_snr * power(antenna), least_noise}));
    }
}

ChannelEstimate::RowSums ChannelEstimate::sum_rows() const
{
    RowSums sums{std::vector<Sample>(d_rows.size()), std::vector<float>(d_rows.size())};
    for (size_t antenna = 0; antenna < d_seen.size(); ++antenna) {
        const float weight = d_cell_energy / d_noise[antenna];
        const std::vector<Cell>& seen = d_seen[antenna];
        for (auto cell = seen.begin(); cell != seen.end();) {
            const uint32_t row = cell->row;
            Sample matched;
            float energy = 0;
            for (; cell != seen.end() && cell->row == row; ++cell) {
                const Sample column = d_columns[antenna][cell->column];
                matched += times_conjugate(cell->value, column);
                energy += std::norm(column);
            }
            sums.matched[row] += weight * matched;
            sums.energy[row] += weight * energy;
        }
    }
    return sums;
}

void ChannelEstimate::track(size_t least_reach)
{
    RowSums sums = d_sums.matched.empty() ? sum_rows() : std::move(d_sums);
    // So far the rows' factors only turn.
    std::transform(sums.matched.begin(), sums.matched.end(), d_rows.begin(), sums.matched.begin(),
                   times_conjugate);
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
    refit();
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
    for (size_t antenna = 0; antenna < d_seen.size(); ++antenna) {
        sum += power(antenna) / d_noise[antenna];
    }
    return sum / static_cast<double>(d_seen.size());
}

} // namespace gr::coopnet

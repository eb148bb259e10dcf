// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel_smoother.h"
#include "fourier.h"

namespace gr::coopnet {

/// What the antennas received in each cell: [antenna][row][column].
using Grid = std::vector<std::vector<PerColumn<Sample>>>;

/// One stream's channel: a gain per antenna and column, times a factor per row. The antennas
/// share the factor, because they share an oscillator.
class ChannelEstimate
{
public:
    /// Takes the cells in `known` that lie in the first `rows`, which all have the same power.
    /// It fits to the first `steady_rows`, which must be free of much turning, and then searches
    /// `max_drift` cycles per row either way.
    ChannelEstimate(const Grid& grid, const std::vector<Cell>& known, size_t rows,
                    size_t steady_rows, double max_drift);

    /// Fits again to all the rows, with the drift taken out.
    void refit();

    /// Goes on to follow phase noise and changes of level, as closely as the SNR allows,
    /// averaging at least `least_reach` rows each way.
    void track(size_t least_reach);

    Sample gain(size_t antenna, const Cell& cell) const
    {
        return times(d_columns[antenna][cell.column], d_rows[cell.row]);
    }
    float noise(size_t antenna) const { return d_noise[antenna]; }
    /// Es/N0 as a ratio, averaged over the antennas.
    double snr() const;
    /// In cycles per row.
    double drift() const { return d_drift; }

private:
    /// Each row's known cells against the columns' gains.
    struct RowSums {
        std::vector<Sample> matched;
        std::vector<float> energy;
    };

    void fit_columns(size_t rows);
    RowSums sum_rows() const;
    double power(size_t antenna) const;

    /// For each antenna, the known cells, whose values are the gains that they show.
    std::vector<std::vector<Cell>> d_seen;
    float d_cell_energy;
    std::vector<PerColumn<Sample>> d_columns;
    std::vector<Sample> d_rows;
    std::vector<float> d_noise;
    /// Empty unless they are of the present gains.
    RowSums d_sums;
    double d_drift = 0;
};

} // namespace gr::coopnet

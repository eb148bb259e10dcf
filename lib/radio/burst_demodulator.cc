// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"
#include "fourier.h"
#include "header_codec.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_demodulator.h>

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

// How far each stage searches for the frequency, in cycles per row.
constexpr double after_detection = 0.2;
constexpr double after_training = 0.05;
constexpr double after_header = 0.01;

constexpr int max_delay = 14;

/// The middle of the paths that stand out, in samples from the grid's timing.
int middle_of_paths(const Grid& grid, const std::vector<Cell>& known)
{
    static const auto turns = [] {
        std::array<Sample, ofdm::fft_size> table;
        for (size_t i = 0; i < table.size(); ++i) {
            table[i] = turn(static_cast<double>(i) / ofdm::fft_size);
        }
        return table;
    }();
    std::array<float, 2 * max_delay + 1> power{};
    for (const auto& rows : grid) {
        PerColumn<Sample> matched{};
        for (const Cell& cell : known) {
            if (cell.row < ofdm::training_rows) {
                matched[cell.column] += rows[cell.row][cell.column] * std::conj(cell.value);
            }
        }
        for (size_t path = 0; path < power.size(); ++path) {
            Sample sum;
            for (size_t column = 0; column < ofdm::columns; ++column) {
                const size_t phase = ofdm::bin(column) * (path + ofdm::fft_size - max_delay);
                sum += matched[column] * turns[phase % ofdm::fft_size];
            }
            power[path] += std::norm(sum);
        }
    }
    auto sorted = power;
    std::sort(sorted.begin(), sorted.end());
    // Most delays hold only noise, so their median measures it.
    const float floor =
        std::min(std::max(sorted.back() / 20, 16 * sorted[max_delay]), sorted.back() / 2);
    const auto strong = [floor](float value) { return value >= floor; };
    const auto first = std::find_if(power.begin(), power.end(), strong) - power.begin();
    const auto from_end = std::find_if(power.rbegin(), power.rend(), strong) - power.rbegin();
    return static_cast<int>(first - from_end) / 2;
}

} // namespace

struct BurstDemodulator::Parts {
    double carrier;
    Fourier forward = Fourier::forward(ofdm::fft_size);
    HeaderCodec header_codec{};

    Grid transform(const Arrival& arrival, size_t rows) const;
};

Grid BurstDemodulator::Parts::transform(const Arrival& arrival, size_t rows) const
{
    const size_t length = rows * ofdm::row_samples;
    const double stretch = carrier > 0 ? -arrival.offset / carrier : 0;
    std::array<Sample, ofdm::fft_size> derotation;
    for (size_t i = 0; i < derotation.size(); ++i) {
        derotation[i] = turn(-arrival.offset * static_cast<double>(i));
    }

    Grid grid(arrival.antennas.size(), std::vector<PerColumn<Sample>>(rows));
    for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
        const Sample* samples = arrival.antennas[antenna];
        // The receiver's DC offset would land between subcarriers once the carrier is corrected.
        const Sample dc(std::accumulate(samples, samples + length, std::complex<double>(),
                                        [](auto sum, Sample x) { return sum + decltype(sum)(x); }) /
                        static_cast<double>(length));
        for (size_t row = 0; row < rows; ++row) {
            const auto nominal = static_cast<double>(row * ofdm::row_samples + ofdm::prefix);
            const double body = nominal + std::clamp(nominal * stretch, -40.0, 40.0);
            // Starting in the middle of the prefix leaves room for early paths and late ones.
            const ptrdiff_t window = std::lround(body) - ptrdiff_t{ofdm::prefix / 2};
            std::transform(samples + window, samples + window + ofdm::fft_size, forward.in,
                           [dc](Sample sample) { return sample - dc; });
            volk_32fc_x2_multiply_32fc(forward.in, forward.in, derotation.data(), ofdm::fft_size);
            forward.run();

            const double slope = (body - static_cast<double>(window)) / ofdm::fft_size;
            const Sample step = turn(slope);
            Sample ramp =
                turn(slope * ofdm::subcarrier(0) - arrival.offset * static_cast<double>(window));
            for (size_t column = 0; column < ofdm::columns; ++column) {
                grid[antenna][row][column] = forward.out[ofdm::bin(column)] * ramp;
                ramp *= ofdm::subcarrier(column) == -1 ? step * step : step;
            }
        }
    }
    return grid;
}

BurstDemodulator::BurstDemodulator(double carrier) : d_parts(new Parts{carrier})
{
    require(carrier >= 0, "carrier must be 0 or more, not ", carrier);
}

BurstDemodulator::~BurstDemodulator() = default;

void BurstDemodulator::refine(const BurstLayout& layout, Arrival& arrival)
{
    const std::vector<Cell>& known = layout.cells(0).known;
    const Grid grid = d_parts->transform(arrival, layout.head_rows());
    const ChannelEstimate channel(grid, known, ofdm::training_rows, after_detection);
    arrival.offset += channel.drift() / ofdm::row_samples;
    const int delay = middle_of_paths(grid, known);
    for (const Sample*& start : arrival.antennas) {
        start += delay;
    }
}

SlotReception BurstDemodulator::read_headers(const BurstLayout& layout, const Arrival& arrival)
{
    const Grid grid = d_parts->transform(arrival, layout.head_rows());
    SlotReception slot(layout.streams());
    for (size_t stream = 0; stream < slot.size(); ++stream) {
        const StreamCells& cells = layout.cells(stream);
        const ChannelEstimate channel(grid, cells.known, ofdm::training_rows, after_training);
        std::vector<float> soft(cells.header.size());
        for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
            for (size_t i = 0; i < soft.size(); ++i) {
                const Cell& cell = cells.header[i];
                const Sample one = channel.gain(antenna, cell) * cell.value;
                soft[i] += (grid[antenna][cell.row][cell.column] * std::conj(one)).real() /
                           channel.noise(antenna);
            }
        }
        if (const auto header = d_parts->header_codec.decode(soft)) {
            const double offset = arrival.offset + channel.drift() / ofdm::row_samples;
            slot[stream] = StreamReception{*header, channel.snr(), offset};
        }
    }
    return slot;
}

void BurstDemodulator::read_payloads(const BurstLayout& layout, const Arrival& arrival,
                                     SlotReception& slot)
{
    const Grid grid = d_parts->transform(arrival, layout.rows());
    std::vector<std::pair<size_t, ChannelEstimate>> channels;
    std::vector<float> noise(grid.size());
    for (size_t stream = 0; stream < slot.size(); ++stream) {
        if (!slot[stream] || !slot[stream]->header.has_payload) {
            continue;
        }
        // Once decoded, the header is more training.
        const StreamCells& cells = layout.cells(stream);
        std::vector<Cell> known = d_parts->header_codec.fill(slot[stream]->header, cells.header);
        known.insert(known.end(), cells.known.begin(), cells.known.end());
        const double drift = std::abs(slot[stream]->offset - arrival.offset) * ofdm::row_samples;
        ChannelEstimate channel(grid, known, layout.head_rows(), drift + after_header);
        channel.track(layout.streams()); // streams take turns at the pilots
        for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
            noise[antenna] += channel.noise(antenna);
        }
        channels.emplace_back(stream, std::move(channel));
    }

    for (const auto& [stream, channel] : channels) {
        StreamReception& reception = *slot[stream];
        reception.snr = channel.snr();
        reception.offset = arrival.offset + channel.drift() / ofdm::row_samples;
        const std::vector<Cell>& cells = layout.cells(stream).payload;
        const float boost = cells.empty() ? 1 : std::abs(cells[0].value);
        for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
            const float scale = std::sqrt(static_cast<float>(channels.size()) / noise[antenna]);
            for (uint32_t column = 0; column < ofdm::columns; ++column) {
                const Cell middle{static_cast<uint32_t>(layout.rows() / 2), column, 1};
                reception.response.push_back(channel.gain(antenna, middle) * scale);
            }
            for (const Cell& cell : cells) {
                const Sample received = grid[antenna][cell.row][cell.column];
                reception.symbols.push_back(received * std::conj(cell.value) * (scale / boost));
                reception.gains.push_back(channel.gain(antenna, cell) * (scale * boost));
            }
        }
    }
}

} // namespace gr::coopnet

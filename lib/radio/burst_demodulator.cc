// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"
#include "fourier.h"
#include "header_codec.h"
#include "level.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_demodulator.h>

#include <volk/volk.h>

#include <algorithm>
#include <tuple>

namespace gr::coopnet {
namespace {

// How far each stage searches for the frequency, in cycles per row.
constexpr double after_detection = 0.2;
constexpr double after_training = 0.05;
constexpr double after_header = 0.01;

/// In cycles over the rows of a fit. It leaves an error of -27 dB, which only a last fit minds.
constexpr double harmless_turning = 0.025;

constexpr int max_delay = 14;

/// The middle of the paths that stand out in the training, in samples from the grid's timing.
int middle_of_paths(const Grid& grid, const BurstLayout& layout, const Fourier& forward)
{
    std::array<float, 2 * max_delay + 1> power{};
    const std::vector<Cell>& known = layout.cells(0).known;
    for (const auto& rows : grid) {
        std::fill_n(forward.in, ofdm::fft_size, 0);
        for (auto cell = known.begin(); cell->row < layout.training_rows(); ++cell) {
            forward.in[ofdm::bin(cell->column)] +=
                times_conjugate(rows[cell->row][cell->column], cell->value);
        }
        forward.run(); // which is the inverse, backwards
        for (size_t path = 0; path < power.size(); ++path) {
            power[path] +=
                std::norm(forward.out[(ofdm::fft_size + max_delay - path) % ofdm::fft_size]);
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

/// turn(first + subcarrier step) for each column.
PerColumn<Sample> ramp_of(double first, double step)
{
    constexpr size_t half = ofdm::columns / 2;
    PerColumn<Sample> ramp;
    fill_with_turns(ramp.data(), half, first + step * ofdm::subcarrier(0), step);
    fill_with_turns(&ramp[half], half, first + step, step);
    return ramp;
}

std::vector<float> soft_bits(const Grid& grid, const ChannelEstimate& channel,
                             const std::vector<Cell>& cells)
{
    std::vector<float> soft(cells.size());
    for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
        const float weight = 1 / channel.noise(antenna);
        for (size_t i = 0; i < soft.size(); ++i) {
            const Cell& cell = cells[i];
            const Sample one = times(channel.gain(antenna, cell), cell.value);
            soft[i] += weight * times_conjugate(grid[antenna][cell.row][cell.column], one).real();
        }
    }
    return soft;
}

void note_level(const Arrival& arrival, size_t rows, StreamReception& reception)
{
    for (const Sample* samples : arrival.antennas) {
        const Level level = level_of(samples, rows * ofdm::row_samples);
        reception.level = std::max(reception.level, level.power);
        reception.clipped = std::max(reception.clipped, level.clipped);
    }
}

/// Gives a stream its symbols and gains, scaled to each antenna's `noise`.
void take_payload(const Grid& grid, const BurstLayout& layout, size_t stream,
                  const ChannelEstimate& channel, const std::vector<float>& noise,
                  StreamReception& reception)
{
    const size_t rows = layout.rows_of(reception.header, stream);
    const size_t count = layout.symbols_of(reception.header);
    reception.snr = channel.snr();
    reception.symbols.resize(grid.size() * count);
    reception.gains.resize(grid.size() * count);
    const std::vector<Cell>& cells = layout.cells(stream).payload;
    const float boost = cells.empty() ? 1 : std::abs(cells[0].value);
    for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
        const float scale = std::sqrt(1 / noise[antenna]);
        for (uint32_t column = 0; column < ofdm::columns; ++column) {
            const Cell middle{static_cast<uint32_t>(rows / 2), column, 1};
            reception.response.push_back(channel.gain(antenna, middle) * scale);
        }
        const PerColumn<Sample>* received = grid[antenna].data();
        Sample* symbols = reception.symbols.data() + antenna * count;
        Sample* gains = reception.gains.data() + antenna * count;
        const float symbol_scale = scale / boost;
        const float gain_scale = scale * boost;
        for (size_t i = 0; i < count; ++i) {
            const Cell cell = cells[i];
            symbols[i] =
                times_conjugate(received[cell.row][cell.column], cell.value) * symbol_scale;
            gains[i] = channel.gain(antenna, cell) * gain_scale;
        }
    }
}

} // namespace

struct BurstDemodulator::Parts {
    double carrier;
    Fourier forward = Fourier::forward(ofdm::fft_size);
    HeaderCodec header_codec{};
    Grid grid{};

    /// Fills the grid.
    void transform(const Arrival& arrival, size_t rows);
};

void BurstDemodulator::Parts::transform(const Arrival& arrival, size_t rows)
{
    constexpr size_t half = ofdm::columns / 2;
    constexpr double most_slip = 40;
    constexpr size_t rows_per_exact_ramp = 32;
    const double stretch = carrier > 0 ? -arrival.offset / carrier : 0;
    alignas(64) std::array<Sample, ofdm::fft_size> derotation;
    fill_with_turns(derotation.data(), derotation.size(), 0, -arrival.offset);
    const PerColumn<Sample> next_row =
        ramp_of(-arrival.offset * ofdm::row_samples, stretch * ofdm::row_samples / ofdm::fft_size);

    grid.resize(arrival.antennas.size());
    for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
        grid[antenna].resize(std::max(grid[antenna].size(), rows));
        const Sample* samples = arrival.antennas[antenna];
        // The receiver's DC offset would land between subcarriers once the carrier is corrected.
        const Sample dc = mean_of(samples, rows * ofdm::row_samples);
        PerColumn<Sample> ramp;
        ptrdiff_t last_window = 0;
        for (size_t row = 0; row < rows; ++row) {
            const auto nominal = static_cast<double>(row * ofdm::row_samples + ofdm::prefix);
            const double slip = std::clamp(nominal * stretch, -most_slip, most_slip);
            // Starting in the middle of the prefix leaves room for early paths and late ones.
            const ptrdiff_t window = std::lround(nominal + slip) - ptrdiff_t{ofdm::prefix / 2};
            std::transform(samples + window, samples + window + ofdm::fft_size, forward.in,
                           [dc](Sample sample) { return sample - dc; });
            volk_32fc_x2_multiply_32fc(forward.in, forward.in, derotation.data(), ofdm::fft_size);
            forward.run();

            if (row % rows_per_exact_ramp == 0 || std::abs(slip) == most_slip ||
                window - last_window != ptrdiff_t{ofdm::row_samples}) {
                const auto first = static_cast<double>(window);
                ramp = ramp_of(-arrival.offset * first, (nominal + slip - first) / ofdm::fft_size);
            } else {
                volk_32fc_x2_multiply_32fc(ramp.data(), ramp.data(), next_row.data(), ramp.size());
            }
            last_window = window;
            Sample* cells = grid[antenna][row].data();
            std::copy_n(forward.out + ofdm::bin(0), half, cells);
            std::copy_n(forward.out + ofdm::bin(half), half, cells + half);
            volk_32fc_x2_multiply_32fc(cells, cells, ramp.data(), ramp.size());
        }
    }
}

BurstDemodulator::BurstDemodulator(double carrier) : d_parts(new Parts{carrier})
{
    require(carrier >= 0, "carrier must be 0 or more, not ", carrier);
}

BurstDemodulator::~BurstDemodulator() = default;

void BurstDemodulator::refine(const BurstLayout& layout, Arrival& arrival)
{
    d_parts->transform(arrival, layout.training_rows());
    const ChannelEstimate channel(d_parts->grid, layout.cells(0).known, layout.training_rows(),
                                  layout.training_rows(), after_detection);
    arrival.offset += channel.drift() / ofdm::row_samples;
    const int delay = middle_of_paths(d_parts->grid, layout, d_parts->forward);
    for (const Sample*& start : arrival.antennas) {
        start += delay;
    }
}

SlotReception BurstDemodulator::read_headers(const BurstLayout& layout, const Arrival& arrival)
{
    d_parts->transform(arrival, layout.head_rows());
    const Grid& grid = d_parts->grid;
    SlotReception slot(layout.streams());
    for (size_t stream = 0; stream < slot.size(); ++stream) {
        const StreamCells& cells = layout.cells(stream);
        ChannelEstimate channel(grid, cells.known, layout.head_rows(), layout.training_rows(),
                                after_training);
        channel.refit();
        if (const auto header =
                d_parts->header_codec.decode(soft_bits(grid, channel, cells.header),
                                             soft_bits(grid, channel, cells.extension), layout)) {
            const double offset = arrival.offset + channel.drift() / ofdm::row_samples;
            StreamReception reception{*header, channel.snr(), offset};
            note_level(arrival, layout.head_rows(), reception);
            slot[stream] = std::move(reception);
        }
    }
    return slot;
}

void BurstDemodulator::read_payloads(const BurstLayout& layout, const Arrival& arrival,
                                     SlotReception& slot)
{
    size_t most_rows = 0;
    for (size_t stream = 0; stream < slot.size(); ++stream) {
        if (const auto& own = slot[stream]; own && own->header.has_payload) {
            most_rows = std::max(most_rows, layout.rows_of(own->header, stream));
        }
    }
    if (most_rows == 0) {
        return;
    }
    d_parts->transform(arrival, most_rows);
    const Grid& grid = d_parts->grid;
    std::vector<std::tuple<size_t, StreamReception*, ChannelEstimate>> channels;
    std::vector<float> noise(grid.size());
    for (size_t stream = 0; stream < slot.size(); ++stream) {
        std::optional<StreamReception>& own = slot[stream];
        if (!own || !own->header.has_payload) {
            continue;
        }
        // Once decoded, the header is more training.
        const StreamCells& cells = layout.cells(stream);
        std::vector<Cell> known = d_parts->header_codec.fill(own->header, layout, stream);
        known.insert(known.end(), cells.known.begin(), cells.known.end());
        // A shorter head has left the frequency less certain.
        const double doubt = layout.format().compact ? after_training : after_header;
        const double drift = std::abs(own->offset - arrival.offset) * ofdm::row_samples;
        ChannelEstimate channel(grid, known, layout.rows_of(own->header, stream),
                                layout.head_rows(), drift + doubt);
        if (std::abs(channel.drift()) * static_cast<double>(layout.head_rows()) >
            harmless_turning) {
            channel.refit();
        }
        channel.track(layout.streams()); // streams take turns at the pilots
        for (size_t antenna = 0; antenna < grid.size(); ++antenna) {
            noise[antenna] += channel.noise(antenna);
        }
        channels.emplace_back(stream, &*own, std::move(channel));
    }

    for (float& sum : noise) {
        sum /= static_cast<float>(channels.size());
    }
    for (const auto& [stream, reception, channel] : channels) {
        reception->offset = arrival.offset + channel.drift() / ofdm::row_samples;
        take_payload(grid, layout, stream, channel, noise, *reception);
    }
}

} // namespace gr::coopnet

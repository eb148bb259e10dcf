// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_header.h>

#include <complex>
#include <cstdint>
#include <vector>

// The OFDM burst of docs/air-format.md. A row is one OFDM symbol, a column one subcarrier, and a
// stream what one antenna sends.
namespace gr::coopnet {

using Sample = std::complex<float>;

namespace ofdm {
inline constexpr size_t fft_size = 128;
inline constexpr size_t prefix = 16;
inline constexpr size_t row_samples = fft_size + prefix;
inline constexpr size_t columns = 108;
inline constexpr size_t training_rows = 4;
inline constexpr size_t compact_training_rows = 2;
inline constexpr size_t header_bits = 140; ///< after coding

/// -54 to 54, without 0.
constexpr int subcarrier(size_t column)
{
    const int centred = static_cast<int>(column) - static_cast<int>(columns / 2);
    return centred < 0 ? centred : centred + 1;
}

constexpr size_t bin(size_t column) { return (subcarrier(column) + fft_size) % fft_size; }
} // namespace ofdm

struct Cell {
    uint32_t row;
    uint32_t column;
    /// What a known cell holds; in any other, what the data is multiplied by.
    Sample value;
};

/// One stream's cells, each list in the order of time.
struct StreamCells {
    std::vector<Cell> known;
    std::vector<Cell> header;
    std::vector<Cell> payload;
    /// The fields that the header has no room for.
    std::vector<Cell> extension{};
};

/// The kind of a burst. Anything but the defaults needs version 2.
struct BurstFormat {
    uint32_t version = 1;
    /// With less training and header than the robust burst, for strong links.
    bool compact = false;
    /// Of the scheme's header fields together.
    size_t field_bits = 0;
    /// Whether the header says how many symbols are sent.
    bool varies = false;
};

/// Which cell holds what, in a slot where each of `streams` sends `symbols` payload symbols.
///
/// Streams never share a training, pilot or header cell. They share every payload cell, unless
/// `disjoint` gives each its own subcarriers.
class BurstLayout
{
public:
    static constexpr int64_t max_symbols = 1'000'000;
    static constexpr int64_t max_streams = 32;
    static constexpr int64_t max_compact_streams = 8;

    explicit BurstLayout(int64_t symbols, int64_t streams = 1, bool disjoint = false,
                         BurstFormat format = {});

    size_t symbols() const { return d_streams[0].payload.size(); }
    size_t streams() const { return d_streams.size(); }
    bool disjoint() const { return d_disjoint; }
    const StreamCells& cells(size_t stream) const { return d_streams.at(stream); }
    const BurstFormat& format() const { return d_format; }

    /// What the header needs to say how many symbols are sent; 0 if that does not vary.
    size_t length_bits() const { return d_length_bits; }
    /// The symbols of a burst with this header.
    size_t symbols_of(const BurstHeader& header) const;
    /// The rows of a stream's burst with this header.
    size_t rows_of(const BurstHeader& header, size_t stream) const;

    size_t training_rows() const
    {
        return d_format.compact ? ofdm::compact_training_rows : ofdm::training_rows;
    }
    /// The training and header rows, which are all of a burst that has no payload.
    size_t head_rows() const { return d_head_rows; }
    size_t rows() const { return d_rows; }
    size_t samples() const { return d_rows * ofdm::row_samples; }

private:
    std::vector<StreamCells> d_streams;
    BurstFormat d_format;
    size_t d_length_bits = 0;
    size_t d_head_rows = 0;
    size_t d_rows = 0;
    bool d_disjoint = false;
};

} // namespace gr::coopnet

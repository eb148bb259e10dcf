// SPDX-License-Identifier: GPL-3.0-or-later
#include "header_codec.h"

#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_layout.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

constexpr size_t pilot_spacing = 9;
constexpr size_t data_columns = ofdm::columns - ofdm::columns / pilot_spacing;
/// The fewest rows for a header's `ofdm::header_bits`. Fields beyond it are repeated as often.
constexpr size_t robust_header_rows = 9;
constexpr size_t compact_header_rows = 2;

enum class Part { training, header, extension, payload };

size_t divide_up(size_t a, size_t b) { return (a + b - 1) / b; }

size_t rows_for(size_t coded_bits, size_t streams, bool compact)
{
    const size_t least = compact ? compact_header_rows : robust_header_rows;
    return std::max(divide_up(coded_bits * least, ofdm::header_bits),
                    divide_up(coded_bits * streams, data_columns));
}

/// A quarter turn, chosen by the cell. It makes the known cells and scrambles the others.
Sample scrambler(uint64_t key, size_t row, size_t column)
{
    constexpr std::array<Sample, 4> turns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    return turns[threefry(key, row * ofdm::columns + column) % 4];
}

/// Hands out cells row by row.
class Dealer
{
public:
    Dealer(std::vector<StreamCells>& streams, size_t symbols, const BurstLayout& layout)
        : d_streams(streams), d_symbols(symbols), d_layout(layout),
          d_boost(std::sqrt(static_cast<float>(streams.size()))),
          d_usual_head_rows(ofdm::training_rows +
                            rows_for(ofdm::header_bits, streams.size(), false))
    {
    }

    bool payload_wanted() const
    {
        return std::any_of(d_streams.begin(), d_streams.end(),
                           [&](const auto& stream) { return stream.payload.size() < d_symbols; });
    }

    void deal(uint32_t row, uint32_t column, Part part)
    {
        const size_t count = d_streams.size();
        // A compact header lies where the robust training goes on, and must not resemble it.
        const uint64_t key = d_layout.format().compact && part != Part::training ? 1 : 0;
        const Cell shared{row, column, scrambler(key, row, column)};
        // A stream that has a cell to itself puts into it the power of those that it leaves empty.
        const Cell own{row, column, shared.value * d_boost};
        // Payload symbols have the same columns after every kind of head.
        const size_t step =
            part == Part::payload ? row - d_layout.head_rows() + d_usual_head_rows : row;
        const bool pilot = (column + 4 * step) % pilot_spacing == 0;
        StreamCells& owner = d_streams[column % count];
        if (part == Part::training) {
            const size_t stride = divide_up(count, d_layout.training_rows());
            d_streams[(column + row * stride) % count].known.push_back(own);
        } else if (!pilot && part == Part::header) {
            next_in_turn(d_header_cells).header.push_back(own);
        } else if (!pilot && part == Part::extension) {
            next_in_turn(d_extension_cells).extension.push_back(own);
        } else if (pilot || owner.payload.size() == d_symbols) {
            next_in_turn(d_pilots).known.push_back(own);
        } else if (d_layout.disjoint()) {
            owner.payload.push_back(own);
        } else {
            for (StreamCells& stream : d_streams) {
                stream.payload.push_back(shared);
            }
        }
    }

private:
    /// Each round starts one stream further on, or a stream might always get the same columns.
    StreamCells& next_in_turn(size_t& dealt)
    {
        const size_t index = dealt++;
        return d_streams[(index + index / d_streams.size()) % d_streams.size()];
    }

    std::vector<StreamCells>& d_streams;
    size_t d_symbols;
    const BurstLayout& d_layout;
    float d_boost;
    size_t d_usual_head_rows;
    size_t d_header_cells = 0;
    size_t d_extension_cells = 0;
    size_t d_pilots = 0;
};

BurstFormat checked(const BurstFormat& format, int64_t streams)
{
    require_range("version", format.version, 1, BurstHeader::newest_version);
    require(format.version > 1 || !(format.compact || format.varies || format.field_bits > 0),
            "compact bursts, field_bits and lengths that vary need version 2");
    require(format.field_bits <= BurstHeader::max_field_bits, "field_bits must be at most ",
            BurstHeader::max_field_bits, ", not ", format.field_bits);
    require(!format.compact || streams <= BurstLayout::max_compact_streams,
            "a compact burst has room for ", BurstLayout::max_compact_streams, " streams, not ",
            streams);
    return format;
}

} // namespace

BurstLayout::BurstLayout(int64_t symbols, int64_t streams, bool disjoint, BurstFormat format)
    : d_streams(require_range("streams", streams, 1, max_streams)),
      d_format(checked(format, streams)), d_disjoint(disjoint)
{
    Dealer dealer(d_streams, require_range("a burst's symbols", symbols, 0, max_symbols), *this);
    while (format.varies && (symbols >> d_length_bits) > 0) {
        ++d_length_bits;
    }
    const auto deal_rows = [&](size_t rows, Part part) {
        for (const size_t end = d_rows + rows; d_rows < end; ++d_rows) {
            for (uint32_t column = 0; column < ofdm::columns; ++column) {
                dealer.deal(static_cast<uint32_t>(d_rows), column, part);
            }
        }
    };
    deal_rows(training_rows(), Part::training);
    deal_rows(rows_for(ofdm::header_bits, streams, format.compact), Part::header);
    deal_rows(rows_for(HeaderCodec::coded_extension_bits(*this), streams, format.compact),
              Part::extension);
    d_head_rows = d_rows;
    while (dealer.payload_wanted()) {
        deal_rows(1, Part::payload);
    }
}

size_t BurstLayout::symbols_of(const BurstHeader& header) const
{
    if (!header.has_payload) {
        return 0;
    }
    return d_format.varies ? std::min<size_t>(header.symbols, symbols()) : symbols();
}

size_t BurstLayout::rows_of(const BurstHeader& header, size_t stream) const
{
    const size_t sent = symbols_of(header);
    if (sent == 0) {
        return d_head_rows;
    }
    return sent == symbols() ? d_rows : cells(stream).payload[sent - 1].row + 1;
}

} // namespace gr::coopnet

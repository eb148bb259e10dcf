// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_layout.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

constexpr size_t pilot_spacing = 9;
constexpr size_t data_columns = ofdm::columns - ofdm::columns / pilot_spacing;
constexpr size_t min_header_rows = 9;

size_t divide_up(size_t a, size_t b) { return (a + b - 1) / b; }

/// A quarter turn, chosen by the cell. It makes the known cells and scrambles the others.
Sample scrambler(size_t row, size_t column)
{
    constexpr std::array<Sample, 4> turns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    return turns[threefry(0, row * ofdm::columns + column) % 4];
}

/// Hands out cells row by row.
class Dealer
{
public:
    Dealer(std::vector<StreamCells>& streams, size_t symbols, bool disjoint)
        : d_streams(streams), d_symbols(symbols), d_disjoint(disjoint),
          d_boost(std::sqrt(static_cast<float>(streams.size())))
    {
    }

    bool payload_wanted() const
    {
        return std::any_of(d_streams.begin(), d_streams.end(),
                           [&](const auto& stream) { return stream.payload.size() < d_symbols; });
    }

    void deal(uint32_t row, uint32_t column, bool in_head)
    {
        const size_t count = d_streams.size();
        const Cell shared{row, column, scrambler(row, column)};
        // A stream that has a cell to itself puts into it the power of those that it leaves empty.
        const Cell own{row, column, shared.value * d_boost};
        const bool pilot = (column + 4 * row) % pilot_spacing == 0;
        StreamCells& owner = d_streams[column % count];
        if (row < ofdm::training_rows) {
            const size_t stride = divide_up(count, ofdm::training_rows);
            d_streams[(column + row * stride) % count].known.push_back(own);
        } else if (!pilot && in_head) {
            next_in_turn(d_header_cells).header.push_back(own);
        } else if (pilot || owner.payload.size() == d_symbols) {
            next_in_turn(d_pilots).known.push_back(own);
        } else if (d_disjoint) {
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
    bool d_disjoint;
    float d_boost;
    size_t d_header_cells = 0;
    size_t d_pilots = 0;
};

} // namespace

BurstLayout::BurstLayout(int64_t symbols, int64_t streams, bool disjoint)
    : d_streams(require_range("streams", streams, 1, max_streams)),
      d_head_rows(ofdm::training_rows +
                  std::max(min_header_rows, divide_up(ofdm::header_bits * streams, data_columns))),
      d_disjoint(disjoint)
{
    Dealer dealer(d_streams, require_range("a burst's symbols", symbols, 0, max_symbols), disjoint);
    for (; d_rows < d_head_rows || dealer.payload_wanted(); ++d_rows) {
        for (uint32_t column = 0; column < ofdm::columns; ++column) {
            dealer.deal(static_cast<uint32_t>(d_rows), column, d_rows < d_head_rows);
        }
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "header_codec.h"

#include "interleaver.h"

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

constexpr size_t word_bits = 48;
/// Of those, what version 2 leaves for the length and the scheme's fields.
constexpr size_t spare_bits = 13;
constexpr float side_steps = 256;
static_assert(CheckedWord::coded_bits(word_bits) == ofdm::header_bits);

/// In whole bytes.
size_t extension_bits(const BurstLayout& layout)
{
    const size_t wanted = layout.length_bits() + layout.format().field_bits;
    return wanted > spare_bits ? (wanted - spare_bits + 7) / 8 * 8 : 0;
}

/// Gives `visit` each field in its order, with its width. It returns the value to keep, so one
/// list serves for writing and for reading.
template <class Visit>
void each_field(BurstHeader& header, const BurstLayout& layout, Visit visit)
{
    const auto flag = [&](bool value) { return visit(value ? 1 : 0, 1) != 0; };
    header.version = visit(header.version, 3);
    header.network = visit(header.network, 6);
    header.sender = visit(header.sender, 6);
    header.sequence = visit(header.sequence, 12);
    const bool second = header.version == 2;
    if (!second) {
        const float side = std::isnan(header.side) ? 0 : header.side * side_steps;
        const long steps = std::lround(std::clamp<float>(side, INT16_MIN, INT16_MAX));
        const auto kept = static_cast<int16_t>(visit(static_cast<uint16_t>(steps), 16));
        header.side = static_cast<float>(kept) / side_steps;
    }
    header.hops = visit(header.hops, second ? 4 : 2);
    header.ready = flag(header.ready);
    header.finished = flag(header.finished);
    header.has_payload = flag(header.has_payload);
    if (second) {
        header.complete = flag(header.complete);
        header.symbols = visit(header.symbols, layout.length_bits());
        for (size_t bit = 0; bit < layout.format().field_bits; ++bit) {
            header.fields[bit] = flag(header.fields[bit]);
        }
    }
}

/// The coded bit that each cell carries. A compact burst has too few copies to spread each bit
/// over the band, so it spreads the neighbours instead.
std::vector<uint16_t> bits_of_cells(size_t coded_bits, size_t cells, const BurstLayout& layout)
{
    std::vector<uint16_t> bits(std::max(cells, coded_bits));
    each_cell(coded_bits, layout.format().compact,
              [&](size_t bit, size_t cell) { bits[cell] = static_cast<uint16_t>(bit); });
    for (size_t cell = coded_bits; cell < cells; ++cell) {
        bits[cell] = bits[cell - coded_bits];
    }
    bits.resize(cells);
    return bits;
}

void fill_with(const CheckedWord::Bits& coded, const std::vector<Cell>& cells,
               const BurstLayout& layout, std::vector<Cell>& filled)
{
    auto cell = cells.begin();
    for (const uint16_t bit : bits_of_cells(coded.size(), cells.size(), layout)) {
        filled.push_back(*cell++);
        filled.back().value *= 2 * static_cast<float>(coded[bit]) - 1;
    }
}

std::vector<float> combined(const std::vector<float>& soft, size_t bits, const BurstLayout& layout)
{
    std::vector<float> sums(CheckedWord::coded_bits(bits));
    auto value = soft.begin();
    for (const uint16_t bit : bits_of_cells(sums.size(), soft.size(), layout)) {
        sums[bit] += *value++;
    }
    return sums;
}

} // namespace

size_t HeaderCodec::coded_extension_bits(const BurstLayout& layout)
{
    const size_t bits = extension_bits(layout);
    return bits > 0 ? CheckedWord::coded_bits(bits) : 0;
}

CheckedWord& HeaderCodec::word_of(size_t bits)
{
    return d_words.try_emplace(bits, bits).first->second;
}

std::vector<Cell> HeaderCodec::fill(const BurstHeader& header, const BurstLayout& layout,
                                    size_t stream)
{
    BurstHeader sent = header;
    sent.version = layout.format().version > 1 ? layout.format().version : header.version;
    sent.symbols = static_cast<uint32_t>(layout.symbols_of(header));
    CheckedWord::Bits bits;
    each_field(sent, layout, [&](uint32_t value, size_t width) {
        for (size_t bit = width; bit-- > 0;) {
            bits.push_back((value >> bit) & 1);
        }
        return value;
    });
    const size_t beyond = extension_bits(layout);
    bits.resize(word_bits + beyond);

    const StreamCells& cells = layout.cells(stream);
    const auto middle = bits.begin() + word_bits;
    std::vector<Cell> filled;
    filled.reserve(cells.header.size() + cells.extension.size());
    fill_with(word_of(word_bits).encode({bits.begin(), middle}), cells.header, layout, filled);
    if (beyond > 0) {
        fill_with(word_of(beyond).encode({middle, bits.end()}), cells.extension, layout, filled);
    }
    return filled;
}

std::optional<BurstHeader> HeaderCodec::decode(const std::vector<float>& header_soft,
                                               const std::vector<float>& extension_soft,
                                               const BurstLayout& layout)
{
    std::optional<CheckedWord::Bits> bits =
        word_of(word_bits).decode(combined(header_soft, word_bits, layout));
    if (!bits) {
        return std::nullopt;
    }
    if (const size_t beyond = extension_bits(layout); beyond > 0) {
        const auto more = word_of(beyond).decode(combined(extension_soft, beyond, layout));
        if (!more) {
            return std::nullopt;
        }
        bits->insert(bits->end(), more->begin(), more->end());
    }
    BurstHeader header;
    each_field(header, layout, [next = bits->begin()](uint32_t, size_t width) mutable {
        uint32_t value = 0;
        for (size_t bit = 0; bit < width; ++bit) {
            value = value << 1 | *next++;
        }
        return value;
    });
    if (header.symbols > layout.symbols()) {
        return std::nullopt;
    }
    header.symbols = static_cast<uint32_t>(layout.symbols_of(header));
    return header;
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "header_codec.h"

#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/fec/cc_encoder.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::coopnet {
namespace {

constexpr int word_bits = 64;
constexpr int crc_bits = 16;
constexpr float side_steps = 256;
/// Octal 133 and 171, with their bits reversed as gr-fec wants them.
const std::vector<int> polynomials{109, 79};

uint64_t crc16(uint64_t fields)
{
    uint32_t crc = 0xFFFF;
    for (int bit = word_bits - crc_bits - 1; bit >= 0; --bit) {
        const bool feedback = (((crc >> 15) ^ (fields >> bit)) & 1) != 0;
        crc = ((crc << 1) ^ (feedback ? 0x1021 : 0)) & 0xFFFF;
    }
    return crc;
}

uint64_t pack(const BurstHeader& header)
{
    uint64_t word = 0;
    const auto put = [&word](auto value, int bits) {
        word = (word << bits) | (static_cast<uint64_t>(value) & ((uint64_t{1} << bits) - 1));
    };
    const float side = std::isnan(header.side) ? 0 : header.side * side_steps;
    put(header.version, 3);
    put(header.network, 6);
    put(header.sender, 6);
    put(header.sequence, 12);
    put(std::lround(std::clamp<float>(side, INT16_MIN, INT16_MAX)), 16);
    put(header.hops, 2);
    put(header.ready, 1);
    put(header.finished, 1);
    put(header.has_payload, 1);
    put(crc16(word), crc_bits);
    return word;
}

BurstHeader unpack(uint64_t word)
{
    const auto take = [&word](int bits) {
        const auto value = static_cast<uint32_t>(word >> (word_bits - bits));
        word <<= bits;
        return value;
    };
    BurstHeader header;
    header.version = take(3);
    header.network = take(6);
    header.sender = take(6);
    header.sequence = take(12);
    header.side = static_cast<float>(static_cast<int16_t>(take(16))) / side_steps;
    header.hops = take(2);
    header.ready = take(1) != 0;
    header.finished = take(1) != 0;
    header.has_payload = take(1) != 0;
    return header;
}

} // namespace

HeaderCodec::HeaderCodec()
    : d_encoder(fec::code::cc_encoder::make(word_bits, 7, 2, polynomials, 0, CC_TERMINATED)),
      d_decoder(fec::code::cc_decoder::make(word_bits, 7, 2, polynomials, 0, 0, CC_TERMINATED))
{
}

std::vector<Cell> HeaderCodec::fill(const BurstHeader& header, std::vector<Cell> cells)
{
    const uint64_t word = pack(header);
    std::array<uint8_t, word_bits> bits{};
    for (int bit = 0; bit < word_bits; ++bit) {
        bits[bit] = (word >> (word_bits - 1 - bit)) & 1;
    }
    std::array<uint8_t, ofdm::header_bits> coded{};
    d_encoder->generic_work(bits.data(), coded.data());
    for (size_t i = 0; i < cells.size(); ++i) {
        cells[i].value *= coded[i % coded.size()] != 0 ? 1.F : -1.F;
    }
    return cells;
}

std::optional<BurstHeader> HeaderCodec::decode(const std::vector<float>& soft)
{
    std::array<double, ofdm::header_bits> sums{};
    for (size_t i = 0; i < soft.size(); ++i) {
        sums[i % sums.size()] += soft[i];
    }
    const double rms =
        std::sqrt(std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0) / sums.size());
    if (!std::isnormal(rms)) {
        return std::nullopt;
    }
    // The decoder takes bytes around 128, and its 8-bit metrics saturate on larger swings.
    std::array<uint8_t, ofdm::header_bits> bytes{};
    std::transform(sums.begin(), sums.end(), bytes.begin(), [rms](double sum) {
        return static_cast<uint8_t>(std::clamp(128 + 48 * sum / rms, 0.0, 255.0));
    });
    std::array<uint8_t, word_bits> bits{};
    d_decoder->generic_work(bytes.data(), bits.data());

    uint64_t word = 0;
    for (const uint8_t bit : bits) {
        word = (word << 1) | bit;
    }
    if (crc16(word >> crc_bits) != (word & 0xFFFF)) {
        return std::nullopt;
    }
    return unpack(word);
}

} // namespace gr::coopnet

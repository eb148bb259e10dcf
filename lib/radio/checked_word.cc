// SPDX-License-Identifier: GPL-3.0-or-later
#include "checked_word.h"

#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/fec/cc_encoder.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::coopnet {
namespace {

/// Octal 133 and 171, with their bits reversed as gr-fec wants them.
const std::vector<int> polynomials{109, 79};

/// It is 0 for bits that end in their own CRC.
uint32_t crc16(const CheckedWord::Bits& bits)
{
    uint32_t crc = 0xFFFF;
    for (const uint8_t bit : bits) {
        const bool feedback = (((crc >> 15) ^ bit) & 1) != 0;
        crc = ((crc << 1) ^ (feedback ? 0x1021 : 0)) & 0xFFFF;
    }
    return crc;
}

} // namespace

CheckedWord::CheckedWord(size_t bits) : d_bits(bits)
{
    const auto frame = static_cast<int>(bits + crc_bits);
    d_encoder = fec::code::cc_encoder::make(frame, 7, 2, polynomials, 0, CC_TERMINATED);
    d_decoder = fec::code::cc_decoder::make(frame, 7, 2, polynomials, 0, 0, CC_TERMINATED);
}

CheckedWord::Bits CheckedWord::encode(Bits bits)
{
    const uint32_t crc = crc16(bits);
    for (size_t bit = crc_bits; bit-- > 0;) {
        bits.push_back((crc >> bit) & 1);
    }
    Bits coded(coded_bits(d_bits));
    d_encoder->generic_work(bits.data(), coded.data());
    return coded;
}

std::optional<CheckedWord::Bits> CheckedWord::decode(const std::vector<float>& soft)
{
    const double energy = std::inner_product(soft.begin(), soft.end(), soft.begin(), 0.0,
                                             std::plus(), std::multiplies<double>());
    const double rms = std::sqrt(energy / static_cast<double>(soft.size()));
    if (!std::isnormal(rms)) {
        return std::nullopt;
    }
    // The decoder takes bytes around 128, and its 8-bit metrics saturate on larger swings.
    std::vector<uint8_t> bytes(soft.size());
    std::transform(soft.begin(), soft.end(), bytes.begin(), [rms](double value) {
        return static_cast<uint8_t>(std::clamp(128 + 48 * value / rms, 0.0, 255.0));
    });
    Bits bits(d_bits + crc_bits);
    d_decoder->generic_work(bytes.data(), bits.data());
    if (crc16(bits) != 0) {
        return std::nullopt;
    }
    bits.resize(d_bits);
    return bits;
}

} // namespace gr::coopnet

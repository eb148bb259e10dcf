// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::fec {
class generic_decoder;
class generic_encoder;
} // namespace gr::fec

namespace gr::coopnet {

/// A few bits and their CRC, under gr-fec's K=7 convolutional code.
class CheckedWord
{
public:
    /// One in each byte.
    using Bits = std::vector<uint8_t>;

    static constexpr size_t crc_bits = 16;
    static constexpr size_t coded_bits(size_t bits) { return 2 * (bits + crc_bits + 6); }

    explicit CheckedWord(size_t bits);

    Bits encode(Bits bits);

    /// Takes each coded bit's soft value, at any scale. Nothing if the CRC fails.
    std::optional<Bits> decode(const std::vector<float>& soft);

private:
    size_t d_bits;
    std::shared_ptr<fec::generic_encoder> d_encoder;
    std::shared_ptr<fec::generic_decoder> d_decoder;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <cstring>

namespace gr::coopnet {

/// The lowest bits of eight bytes, the first the most significant.
inline uint8_t packed_byte(const uint8_t* bits)
{
    uint64_t eight = 0;
    std::memcpy(&eight, bits, sizeof eight);
    constexpr uint64_t gather =
        __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0x8040201008040201 : 0x0102040810204080;
    return static_cast<uint8_t>(((eight & 0x0101010101010101) * gather) >> 56);
}

} // namespace gr::coopnet

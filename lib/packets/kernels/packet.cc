// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/kernels/bits.h"

#include <gnuradio/coopnet/kernels/packet.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <zlib.h>

#include <algorithm>
#include <array>

namespace gr::coopnet {
namespace {

constexpr size_t header_bytes = 7;
constexpr size_t crc_bytes = 4;
// From the header's most significant bit: version 4, kind 2, length 18, file 8, sequence 24.
constexpr int version_shift = 52;
constexpr int kind_shift = 50;
constexpr int length_shift = 32;
constexpr int file_shift = 24;
constexpr uint64_t length_mask = (1U << 18) - 1;

void put_big_endian(uint64_t value, uint8_t* bytes, size_t count)
{
    for (size_t i = count; i-- > 0; value >>= 8) {
        bytes[i] = static_cast<uint8_t>(value);
    }
}

uint64_t get_big_endian(const uint8_t* bytes, size_t count)
{
    uint64_t value = 0;
    for (size_t i = 0; i < count; ++i) {
        value = (value << 8) | bytes[i];
    }
    return value;
}

/// The bits of each byte, the most significant first.
constexpr auto unpacked = [] {
    std::array<std::array<uint8_t, 8>, 256> table{};
    for (size_t entry = 0; entry < 8 * table.size(); ++entry) {
        table[entry / 8][entry % 8] = (entry / 8 >> (7 - entry % 8)) & 1;
    }
    return table;
}();

size_t checked_k(int64_t k)
{
    require(k >= PacketCodec::min_k, "k=", k, " is too short for a packet, whose header and CRC ",
            "take ", 8 * PacketCodec::overhead_bytes, " bits; use k=", PacketCodec::min_k,
            " or more");
    return require_range("k", k, PacketCodec::min_k, PacketCodec::max_k);
}

} // namespace

PacketCodec::PacketCodec(int64_t k)
    : d_k(checked_k(k)), d_bytes(d_k / 8),
      d_crc_of_zeros(crc32_z(0, d_bytes.data(), d_bytes.size() - crc_bytes))
{
}

bool PacketCodec::needs_newest_version(const Packet& packet) const
{
    return packet.kind == Packet::Kind::messages ||
           (packet.kind == Packet::Kind::data && packet.length < capacity());
}

void PacketCodec::write(const Packet& packet, uint8_t* bits)
{
    require(packet.length <= capacity(), "a payload of ", packet.length, " bytes does not fit in ",
            capacity());
    const uint64_t version = needs_newest_version(packet) ? Packet::newest_version : packet.version;
    const uint64_t header =
        version << version_shift | static_cast<uint64_t>(packet.kind) << kind_shift |
        uint64_t{packet.length} << length_shift | uint64_t{packet.file} << file_shift |
        packet.sequence % Packet::sequence_modulus;
    std::fill(d_bytes.begin(), d_bytes.end(), 0);
    put_big_endian(header, d_bytes.data(), header_bytes);
    std::copy_n(packet.payload, packet.length, &d_bytes[header_bytes]);
    const size_t covered = d_bytes.size() - crc_bytes;
    put_big_endian(crc32_z(0, d_bytes.data(), covered), &d_bytes[covered], crc_bytes);

    for (const uint8_t byte : d_bytes) {
        bits = std::copy_n(unpacked[byte].begin(), 8, bits);
    }
    std::fill_n(bits, d_k % 8, 0);
}

uint32_t PacketCodec::load(const uint8_t* bits)
{
    for (uint8_t& byte : d_bytes) {
        byte = packed_byte(bits);
        bits += 8;
    }
    const size_t covered = d_bytes.size() - crc_bytes;
    return crc32_z(0, d_bytes.data(), covered) ^ get_big_endian(&d_bytes[covered], crc_bytes);
}

bool PacketCodec::is_sum_of_packets(const uint8_t* bits)
{
    const uint32_t mismatch = load(bits);
    return (mismatch == 0 || mismatch == d_crc_of_zeros) &&
           std::all_of(bits + d_k / 8 * 8, bits + d_k, std::logical_not<>());
}

std::optional<Packet> PacketCodec::read(const uint8_t* bits)
{
    if (load(bits) != 0) {
        return std::nullopt;
    }

    const uint64_t header = get_big_endian(d_bytes.data(), header_bytes);
    Packet packet;
    packet.version = static_cast<uint8_t>(header >> version_shift);
    if (!packet.is_known()) {
        return packet;
    }
    packet.kind = static_cast<Packet::Kind>((header >> kind_shift) & 3);
    packet.file = static_cast<uint8_t>(header >> file_shift);
    packet.sequence = static_cast<uint32_t>(header % Packet::sequence_modulus);
    packet.length = (header >> length_shift) & length_mask;
    packet.payload = &d_bytes[header_bytes];
    const size_t least = packet.kind == Packet::Kind::data ? 1 : 0;
    const size_t most = packet.kind == Packet::Kind::idle  ? 0
                        : packet.kind == Packet::Kind::end ? capacity() - 1
                                                           : capacity();
    const bool consistent =
        least <= packet.length && packet.length <= most &&
        (packet.version == Packet::newest_version || !needs_newest_version(packet));
    return consistent ? std::optional(packet) : std::nullopt;
}

} // namespace gr::coopnet

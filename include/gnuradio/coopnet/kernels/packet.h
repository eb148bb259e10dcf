// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::coopnet {

/// One frame's information bits, as docs/formats.md lays them out.
struct Packet {
    /// That of every packet which it can express, so that all releases read it.
    static constexpr uint8_t current_version = 1;
    /// It adds data packets that are not full, and packets of messages.
    static constexpr uint8_t newest_version = 2;
    static constexpr uint32_t sequence_modulus = 1U << 24;

    enum class Kind : uint8_t { data = 0, end = 1, idle = 2, messages = 3 };

    Kind kind = Kind::data;
    /// Tells the files of a sender that has started again apart.
    uint8_t file = 0;
    uint32_t sequence = 0;
    const uint8_t* payload = nullptr;
    size_t length = 0;
    uint8_t version = current_version;

    bool is_known() const { return version >= current_version && version <= newest_version; }
};

/// Writes and reads packets of k bits.
class PacketCodec
{
public:
    static constexpr int64_t overhead_bytes = 11;
    static constexpr int64_t min_k = 8 * (overhead_bytes + 1);
    static constexpr int64_t max_k = 1'000'000;

    explicit PacketCodec(int64_t k);

    size_t k() const { return d_k; }
    /// Payload bytes in a full packet.
    size_t capacity() const { return d_bytes.size() - overhead_bytes; }

    /// In the packet's version, or in the newest if it needs that.
    void write(const Packet& packet, uint8_t* bits);

    /// Nothing if the CRC fails or the fields contradict each other. Of an unknown version, only
    /// `version` is filled in. The payload stays valid until the next call.
    std::optional<Packet> read(const uint8_t* bits);

    /// Whether the bits can be the XOR of any number of sound packets, even of none. The CRC is
    /// affine, so that of an even number differs from a packet's by a constant.
    bool is_sum_of_packets(const uint8_t* bits);

private:
    bool needs_newest_version(const Packet& packet) const;
    /// Packs the bits, and gives the XOR of the CRC that they hold and the one that they should.
    uint32_t load(const uint8_t* bits);

    size_t d_k;
    std::vector<uint8_t> d_bytes;
    uint32_t d_crc_of_zeros;
};

} // namespace gr::coopnet

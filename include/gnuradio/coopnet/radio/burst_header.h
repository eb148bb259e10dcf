// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <bitset>
#include <cstdint>

namespace gr::coopnet {

/// The fields of docs/air-format.md. Each is cut to its width when it is sent.
struct BurstHeader {
    /// What `version` is by default.
    static constexpr uint32_t current_version = 1;
    static constexpr uint32_t newest_version = 2;
    static constexpr size_t max_field_bits = 256;
    static constexpr uint32_t networks = 1U << 6;
    static constexpr uint32_t senders = 1U << 6;
    static constexpr uint32_t sequences = 1U << 12;

    uint32_t version = current_version;
    uint32_t network = 0;
    /// The number of the slot.
    uint32_t sender = 0;
    uint32_t sequence = 0;
    /// In version 1: side information, from -128 to 128 in steps of 1/256.
    float side = 0;
    /// How far the sender's timing is from the beacon's: 0 for the beacon's own node.
    uint32_t hops = 0;
    bool ready = false;
    bool finished = false;
    bool has_payload = false;

    // The rest is in version 2 only.

    /// Whether the nodes that take their timing through the sender have answered the roll call.
    bool complete = false;
    /// How many are sent, if the layout lets that vary.
    uint32_t symbols = 0;
    /// The scheme's. The layout says how many bits are sent.
    std::bitset<max_field_bits> fields{};
};

} // namespace gr::coopnet

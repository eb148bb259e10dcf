// SPDX-License-Identifier: GPL-3.0-or-later
#include "fellow_senders.h"
#include "base/neighbours.h"

#include <algorithm>

namespace gr::coopnet {
namespace {

bool is_packetiser(const block_sptr& block)
{
    return dynamic_cast<packetiser*>(block.get()) != nullptr;
}

/// What feeds a packetiser is not yet packets.
std::vector<block_sptr> neighbours_by_packets(const block_sptr& block)
{
    auto neighbours = is_packetiser(block) ? std::vector<block_sptr>() : writers_to(block);
    for (int port = 0; port < block->detail()->noutputs(); ++port) {
        const buffer_sptr stream = block->detail()->output(port);
        for (size_t index = 0; index < stream->nreaders(); ++index) {
            if (block_sptr reader = stream->reader(index)->link(); !is_packetiser(reader)) {
                neighbours.push_back(std::move(reader));
            }
        }
    }
    return neighbours;
}

/// Its file ends only after another's stream has, so waiting for it could take for ever.
bool repacks(const block_sptr& block)
{
    const auto upstream = reachable(block, writers_to);
    return std::any_of(upstream.begin(), upstream.end(), is_packetiser);
}

} // namespace

std::vector<std::weak_ptr<packetiser>> fellow_senders(packetiser& own)
{
    std::vector<std::weak_ptr<packetiser>> fellows;
    const block_sptr start = cast_to_block_sptr(own.shared_from_this());
    for (const block_sptr& block : reachable(start, neighbours_by_packets)) {
        if (is_packetiser(block) && !repacks(block)) {
            fellows.push_back(std::static_pointer_cast<packetiser>(block));
        }
    }
    return fellows;
}

} // namespace gr::coopnet

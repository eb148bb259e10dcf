// SPDX-License-Identifier: GPL-3.0-or-later
#include "fellow_senders.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <set>

namespace gr::coopnet {
namespace {

std::vector<block_sptr> writers_to(const block_sptr& block)
{
    std::vector<block_sptr> writers;
    writers.reserve(block->detail()->ninputs());
    for (int port = 0; port < block->detail()->ninputs(); ++port) {
        writers.push_back(block->detail()->input(port)->buffer()->link());
    }
    return writers;
}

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

/// Without `start` itself.
template <class Step>
std::set<block_sptr> reachable(const block_sptr& start, Step step)
{
    std::set<block_sptr> found{start};
    for (std::vector<block_sptr> open{start}; !open.empty();) {
        const std::vector<block_sptr> next = step(open.back());
        open.pop_back();
        for (const block_sptr& block : next) {
            if (found.insert(block).second) {
                open.push_back(block);
            }
        }
    }
    found.erase(start);
    return found;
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

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <set>
#include <vector>

// Walks over a flowgraph that has started.
namespace gr::coopnet {

inline std::vector<block_sptr> writers_to(const block_sptr& block)
{
    std::vector<block_sptr> writers;
    writers.reserve(block->detail()->ninputs());
    for (int port = 0; port < block->detail()->ninputs(); ++port) {
        writers.push_back(block->detail()->input(port)->buffer()->link());
    }
    return writers;
}

inline std::vector<block_sptr> readers_of(const block_sptr& block)
{
    std::vector<block_sptr> readers;
    for (int port = 0; port < block->detail()->noutputs(); ++port) {
        const buffer_sptr stream = block->detail()->output(port);
        for (size_t index = 0; index < stream->nreaders(); ++index) {
            readers.push_back(stream->reader(index)->link());
        }
    }
    return readers;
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

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simulation/serial_block.h"

#include <gnuradio/flowgraph.h>
#include <gnuradio/top_block.h>

#include <atomic>
#include <deque>

namespace gr::coopnet {

/// Runs a flowgraph of frame_blocks once, in one thread. A few frames at a time go as far
/// downstream as they can, so they stay in the cache, and only decoders gather a batch.
class SerialScheduler
{
public:
    /// Null if a block needs GNU Radio's scheduler, as all do but frame_blocks and null sinks.
    static std::shared_ptr<SerialScheduler> of(const top_block& graph);

    /// `blocks` are all those of `flat` but the null sinks, upstream first.
    SerialScheduler(flowgraph_sptr flat, const std::vector<std::shared_ptr<frame_block>>& blocks);

    // As a top_block's, except that the work is done in wait().
    void start();
    void wait();
    void stop() { d_stopped = true; }

private:
    /// Gives the blocks the details through which they find their neighbours.
    void lay_out();
    bool advance(size_t block, SerialBlock::Batch batch);
    bool advance_a_source();
    bool advance_any();

    flowgraph_sptr d_flat;
    MemoryPool d_pool;
    std::deque<SerialBlock> d_blocks;
    /// For each block, itself and those that read from it or write to it.
    std::vector<std::vector<size_t>> d_neighbours;
    std::vector<size_t> d_sources;
    /// A heap of the blocks that may be able to advance, and for each block whether it is there.
    std::vector<size_t> d_awake;
    std::vector<bool> d_is_awake;
    std::atomic<bool> d_stopped = false;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simulation/serial_stream.h"

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// A frame_block between serial streams. It does for them what general_work() does for GNU Radio's.
class SerialBlock
{
public:
    /// Whether a block with lanes to fill waits until it can fill them.
    enum class Batch : uint8_t { full, any };

    /// Null if it is no frame_block, or needs a thread of its own.
    static std::shared_ptr<frame_block> fit_to_share(const basic_block_sptr& block);

    SerialBlock(std::shared_ptr<frame_block> block, size_t outputs, MemoryPool& pool);

    SerialStream& output(size_t port) { return d_outputs[port]; }
    void connect(size_t port, SerialStream& stream);

    /// The items of a batch in GNU Radio's buffers, on its port with the longest frames.
    size_t batch_items() const { return d_batch_frames * d_longest; }
    bool is_source() const { return d_inputs.empty(); }
    bool has_ended() const { return d_ended; }
    uint64_t frames_done() const { return d_block->d_next_frame; }

    /// It will stand still while an output has `most_unread` items.
    void start(size_t most_unread);
    /// Processes a batch or ends, and says whether it could do either.
    bool advance(Batch batch);
    void end();

private:
    struct Input {
        SerialStream* stream;
        size_t reader;
    };

    /// Without `frames`, it flushes the `leftover`. False once the stream is over.
    bool work(size_t frames, size_t leftover);

    std::shared_ptr<frame_block> d_block;
    std::vector<Input> d_inputs;
    std::vector<SerialStream> d_outputs;
    size_t d_longest = 1;
    size_t d_batch_frames = 1;
    size_t d_least_frames = 1;
    size_t d_most_frames = 1;
    size_t d_most_unread = 0;
    bool d_ended = true;
    gr_vector_const_void_star d_in;
    gr_vector_void_star d_out;
};

} // namespace gr::coopnet

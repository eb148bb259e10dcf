// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/serial_block.h"

#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

/// What a block without lanes takes in a turn. The next block finds so many in the cache.
constexpr size_t items_per_turn = 8192;

} // namespace

std::shared_ptr<frame_block> SerialBlock::fit_to_share(const basic_block_sptr& block)
{
    const auto framed = std::dynamic_pointer_cast<frame_block>(block);
    return framed && !framed->needs_own_thread() ? framed : nullptr;
}

SerialBlock::SerialBlock(std::shared_ptr<frame_block> block, size_t outputs, MemoryPool& pool)
    : d_block(std::move(block)), d_inputs(d_block->d_inputs.size()), d_in(d_inputs.size()),
      d_out(outputs)
{
    for (size_t port = 0; port < outputs; ++port) {
        d_outputs.emplace_back(d_block->d_outputs[port].item_size, pool);
        d_longest = std::max(d_longest, d_block->d_outputs[port].frame_length);
    }
    for (const frame_port& port : d_block->d_inputs) {
        d_longest = std::max(d_longest, port.frame_length);
    }
    using buffering = frame_block::buffering;
    d_batch_frames = d_block->wanted_frames(d_longest);
    if (is_source() || d_block->d_depth == buffering::shallow ||
        d_block->d_depth == buffering::waiting) {
        // Encoders work on eight frames at once.
        const auto few = static_cast<size_t>(buffering::shallow);
        d_most_frames = std::min(std::max(items_per_turn / d_longest, few), d_batch_frames);
    } else {
        d_least_frames = d_most_frames = std::min(d_batch_frames, d_block->full_batch());
    }
}

void SerialBlock::connect(size_t port, SerialStream& stream)
{
    d_inputs[port] = {&stream, stream.add_reader()};
}

void SerialBlock::start(size_t most_unread)
{
    d_most_unread = most_unread;
    d_block->d_shares_thread = true;
    d_block->start();
    d_ended = false;
}

bool SerialBlock::advance(Batch batch)
{
    if (d_ended) {
        return false;
    }
    size_t frames = d_most_frames;
    std::optional<size_t> leftover;
    for (size_t port = 0; port < d_inputs.size(); ++port) {
        const size_t items = d_inputs[port].stream->available(d_inputs[port].reader);
        const size_t length = d_block->d_inputs[port].frame_length;
        if (items < frames * length) {
            frames = items / length;
        }
        if (items < length && d_inputs[port].stream->has_ended() && !leftover) {
            leftover = items;
        }
    }
    if (frames < (batch == Batch::full ? d_least_frames : 1) && !leftover) {
        return false;
    }
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        // As in GNU Radio, a writer goes on until a reader that has ended would hold it up.
        const size_t length = d_block->d_outputs[port].frame_length;
        if (d_outputs[port].unwanted() >= 2 * d_batch_frames * length) {
            end();
            return true;
        }
        if (d_outputs[port].unread() >= d_most_unread) {
            return false;
        }
    }
    const uint64_t before = frames_done();
    try {
        if (work(frames, leftover.value_or(0))) {
            return frames_done() > before;
        }
    } catch (const std::exception& error) {
        d_block->report_stop(error);
    }
    end();
    return true;
}

bool SerialBlock::work(size_t frames, size_t leftover)
{
    frame_batch batch{d_in, d_out, frames_done(), std::max<size_t>(frames, 1)};
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        d_out[port] =
            d_outputs[port].room_for(batch.frames * d_block->d_outputs[port].frame_length);
    }
    for (size_t port = 0; port < d_inputs.size(); ++port) {
        d_in[port] = d_inputs[port].stream->items(d_inputs[port].reader);
    }
    if (frames > 0) {
        d_block->process(batch);
        for (size_t port = 0; port < d_inputs.size(); ++port) {
            const size_t items = batch.frames * d_block->d_inputs[port].frame_length;
            d_inputs[port].stream->consume(d_inputs[port].reader, items);
        }
    } else if (!d_block->flush(batch, leftover)) {
        return false;
    } else if (d_inputs.size() == 1) {
        d_inputs[0].stream->consume(d_inputs[0].reader, leftover);
    }
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        d_outputs[port].produce(d_block->items_written(batch, port));
    }
    d_block->d_next_frame += batch.frames;
    return !batch.last;
}

void SerialBlock::end()
{
    if (std::exchange(d_ended, true)) {
        return;
    }
    for (const Input& input : d_inputs) {
        input.stream->drop_reader(input.reader);
    }
    for (SerialStream& output : d_outputs) {
        output.end();
    }
    d_block->detail()->set_done(true);
    d_block->stop();
    d_block->d_shares_thread = false;
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/delay_line.h>

#include <gnuradio/thread/thread.h>

#include <algorithm>
#include <deque>

namespace gr::coopnet {
namespace {

/// Stopping the flowgraph interrupts a wait on GNU Radio's kind of condition variable.
struct FrameQueue {
    /// How far the sink may run ahead, where no loop holds it back.
    static constexpr size_t most_lead = 256;

    FrameQueue(size_t bytes, size_t frames) : frame_bytes(bytes), delay(frames) {}

    const size_t frame_bytes;
    const size_t delay;
    gr::thread::mutex mutex;
    gr::thread::condition_variable changed;
    std::deque<std::vector<uint8_t>> frames;
    bool writing = true;
    bool reading = true;
};

class delay_end : public frame_block
{
protected:
    delay_end(const std::string& name, std::vector<frame_port> inputs,
              std::vector<frame_port> outputs, std::shared_ptr<FrameQueue> queue, bool& open)
        : frame_block(name, std::move(inputs), std::move(outputs), buffering::waiting),
          d_queue(std::move(queue)), d_open(open)
    {
    }

    bool stop() override
    {
        const gr::thread::scoped_lock lock(d_queue->mutex);
        d_open = d_open && !has_ended();
        d_queue->changed.notify_all();
        return true;
    }

    // No block works until all have started.
    void reset() override
    {
        const gr::thread::scoped_lock lock(d_queue->mutex);
        d_queue->frames.assign(d_queue->delay, std::vector<uint8_t>(d_queue->frame_bytes));
        d_open = true;
    }

    std::shared_ptr<FrameQueue> d_queue;

private:
    bool& d_open;
};

class delay_sink : public delay_end
{
public:
    delay_sink(frame_port stream, const std::shared_ptr<FrameQueue>& queue)
        : delay_end("delay_sink", {stream}, {}, queue, queue->writing)
    {
    }

private:
    // Once the source has gone it discards, so that every round is still sent.
    void process(frame_batch& batch) override
    {
        FrameQueue& queue = *d_queue;
        gr::thread::scoped_lock lock(queue.mutex);
        const auto has_room = [&] {
            return !queue.reading || queue.frames.size() < queue.delay + FrameQueue::most_lead;
        };
        queue.changed.wait(lock, [&] { return has_room() || shares_thread(); });
        batch.frames = has_room() ? batch.frames : 0;
        for (size_t frame = 0; queue.reading && frame < batch.frames; ++frame) {
            const uint8_t* first = batch.in<uint8_t>(0) + frame * queue.frame_bytes;
            queue.frames.emplace_back(first, first + queue.frame_bytes);
        }
        queue.changed.notify_all();
    }
};

class delay_source : public delay_end
{
public:
    delay_source(frame_port stream, const std::shared_ptr<FrameQueue>& queue)
        : delay_end("delay_source", {}, {stream}, queue, queue->reading)
    {
    }

private:
    void process(frame_batch& batch) override
    {
        FrameQueue& queue = *d_queue;
        gr::thread::scoped_lock lock(queue.mutex);
        queue.changed.wait(
            lock, [&] { return !queue.writing || !queue.frames.empty() || shares_thread(); });
        batch.frames = std::min(batch.frames, queue.frames.size());
        batch.last = batch.frames == 0 && !queue.writing;
        auto* out = batch.out<uint8_t>(0);
        for (size_t frame = 0; frame < batch.frames; ++frame) {
            out = std::copy(queue.frames.front().begin(), queue.frames.front().end(), out);
            queue.frames.pop_front();
        }
        queue.changed.notify_all();
    }
};

} // namespace

std::pair<std::shared_ptr<frame_block>, std::shared_ptr<frame_block>>
make_delay_line(frame_port stream, size_t delay)
{
    const auto queue = std::make_shared<FrameQueue>(stream.item_size * stream.frame_length, delay);
    return {std::make_shared<delay_sink>(stream, queue),
            std::make_shared<delay_source>(stream, queue)};
}

} // namespace gr::coopnet

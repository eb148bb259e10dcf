// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/thread/thread.h>

#include <cstdint>

namespace gr::coopnet {

/// What a sender has made known of its file's length, for the senders that idle until it ends.
class FileLength
{
public:
    /// The file has at least `frames`, and no more if it is `complete`.
    void announce(uint64_t frames, bool complete)
    {
        const gr::thread::scoped_lock lock(d_mutex);
        d_frames = frames;
        d_complete = complete;
        d_announced.notify_all();
    }

    /// Waits until that is known. Stopping the flowgraph interrupts the wait.
    bool has(uint64_t frame)
    {
        gr::thread::scoped_lock lock(d_mutex);
        d_announced.wait(lock, [&] { return d_complete || d_frames > frame; });
        return d_frames > frame;
    }

private:
    gr::thread::mutex d_mutex;
    gr::thread::condition_variable d_announced;
    uint64_t d_frames = 0;
    bool d_complete = false;
};

} // namespace gr::coopnet

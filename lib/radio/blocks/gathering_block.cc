// SPDX-License-Identifier: GPL-3.0-or-later
#include "gathering_block.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <utility>

namespace gr::coopnet {

gathering_block::gathering_block(const std::string& name, const Ports& inputs, const Ports& outputs,
                                 const std::vector<size_t>& frame_lengths)
    : queued_block(name, inputs, outputs)
{
    for (size_t port = 0; port < inputs.size(); ++port) {
        d_frames.push_back({static_cast<size_t>(inputs[port]), frame_lengths.at(port)});
    }
}

bool gathering_block::start()
{
    for (Frame& frame : d_frames) {
        frame = {frame.item_size, frame.length};
    }
    return queued_block::start();
}

bool gathering_block::has_frame(size_t port)
{
    Frame& frame = d_frames.at(port);
    if (const size_t items = std::min(frame.lacking(), frame.available); items > 0) {
        const size_t bytes = items * frame.item_size;
        frame.bytes.reserve(frame.length * frame.item_size);
        frame.bytes.insert(frame.bytes.end(), frame.next, frame.next + bytes);
        frame.next += bytes;
        frame.available -= items;
        consume(static_cast<int>(port), static_cast<int>(items));
    }
    return frame.lacking() == 0;
}

std::vector<uint8_t> gathering_block::take_frame(size_t port)
{
    require(has_frame(port), "input ", port, " has no whole frame");
    return std::exchange(d_frames[port].bytes, {});
}

void gathering_block::require_items(gr_vector_int& required)
{
    for (const size_t port : d_awaited) {
        required[port] = d_frames[port].lacking() > 0 ? 1 : 0;
    }
}

void gathering_block::advance(gr_vector_int& available, gr_vector_const_void_star& inputs)
{
    for (size_t port = 0; port < d_frames.size(); ++port) {
        d_frames[port].next = static_cast<const uint8_t*>(inputs[port]);
        d_frames[port].available = available[port];
    }
    while (!has_backlog() && !has_ended()) {
        bool whole = true;
        for (const size_t port : d_awaited) {
            whole = has_frame(port) && whole;
        }
        if (!whole) {
            return;
        }
        step();
    }
}

} // namespace gr::coopnet

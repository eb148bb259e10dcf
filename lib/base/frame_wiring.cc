// SPDX-License-Identifier: GPL-3.0-or-later
// The slips in wiring that a frame_block can see when its flowgraph starts.
#include "neighbours.h"

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/sync_block.h>

#include <algorithm>

namespace gr::coopnet {

std::vector<size_t> frame_block::frame_lengths(const buffer_sptr& stream)
{
    const block_sptr writer = stream->link();
    const block_detail_sptr ports = writer->detail();
    const auto* framed = dynamic_cast<const frame_block*>(writer.get());
    const bool item_by_item =
        dynamic_cast<const sync_block*>(writer.get()) != nullptr && writer->relative_rate() == 1;
    std::vector<size_t> before;
    if ((framed != nullptr || item_by_item) && ports->ninputs() > 0) {
        before = frame_lengths(ports->input(0)->buffer());
    }
    if (framed == nullptr) {
        return before;
    }
    unsigned port = 0;
    while (ports->output(port) != stream) {
        ++port;
    }
    const size_t own = framed->d_outputs[port].frame_length;
    std::vector<size_t> lengths(own > 1 ? 1 : 0, own);
    for (const size_t length : before) {
        if (const size_t taken = framed->d_inputs[0].frame_length; length % taken == 0) {
            lengths.push_back(length / taken * own);
        }
    }
    return lengths;
}

void frame_block::check_frame_length()
{
    const size_t own = d_inputs[0].frame_length;
    const std::vector<size_t> lengths = frame_lengths(detail()->input(0)->buffer());
    if (own > 1 && !lengths.empty() && std::count(lengths.begin(), lengths.end(), own) == 0) {
        report("wrong frame length",
               concat("the Frame Length is wrong: it takes ", own, " symbols at a time, but each ",
                      "frame that it is sent has ", lengths.back(),
                      ". Fades will not line up with frames, and the last frame may be lost"),
               false);
    }
}

void frame_block::check_senders(const std::shared_ptr<frame_block>& own)
{
    d_checks_senders = true;
    d_own_sender = own;
}

void frame_block::report_twin_senders()
{
    if (!d_checks_senders) {
        return;
    }
    const auto start = shared_from_base<gr::block>();
    // What lies behind a sender or another receiver is another hop.
    auto heard = reachable(start, [&](const block_sptr& each) {
        const auto framed = std::dynamic_pointer_cast<frame_block>(each);
        const bool last = framed && (framed->d_checks_senders || !framed->d_sender.empty());
        return last && each != start ? std::vector<block_sptr>() : writers_to(each);
    });
    heard.insert(d_own_sender.lock());
    std::set<std::string> names;
    for (const block_sptr& each : heard) {
        const auto framed = std::dynamic_pointer_cast<frame_block>(each);
        if (framed && !framed->d_sender.empty() && !names.insert(framed->d_sender).second) {
            report("twin senders",
                   concat("two senders are both ", framed->d_sender,
                          ", so their frames cannot be decoded; each needs its own Number or End"),
                   false);
        }
    }
}

} // namespace gr::coopnet

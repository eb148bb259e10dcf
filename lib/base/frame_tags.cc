// SPDX-License-Identifier: GPL-3.0-or-later
// How a frame_block takes tags from its inputs to output 0.
#include <gnuradio/coopnet/frame_block.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {

void frame_block::set_length_tag(const std::string& key)
{
    d_length_tag = key.empty() ? pmt::PMT_NIL : pmt::intern(key);
}

bool frame_block::move_tag(tag_t& tag, size_t port, const frame_batch& batch,
                           const std::vector<size_t>& starts)
{
    const size_t in_length = d_inputs[port].frame_length;
    const size_t out_length = d_outputs[0].frame_length;
    const size_t item = tag.offset - nitems_read(port);
    const bool varying = !batch.lengths.empty();
    const bool is_length =
        tag.key == d_length_tag && pmt::is_integer(tag.value) && pmt::to_long(tag.value) > 0;
    tag.offset = nitems_written(0);
    if (in_length == out_length && !varying) {
        tag.offset += item;
        return true;
    }
    if (!is_length) {
        const size_t frame = item / in_length;
        tag.offset += varying ? starts[frame] : frame * out_length;
        return !varying || batch.lengths[frame] > 0;
    }
    // A packet takes the frames that begin in it. So packets of any size still cover the stream.
    const size_t first = (item + in_length - 1) / in_length;
    const size_t end = (item + pmt::to_long(tag.value) + in_length - 1) / in_length;
    d_tagged_frames = std::max<uint64_t>(d_tagged_frames, batch.first_frame + end);
    tag.offset += first * out_length;
    tag.value = pmt::from_long(static_cast<long>((end - first) * out_length));
    return !varying && end > first;
}

void frame_block::forward_tags(const frame_batch& batch, const std::vector<size_t>& consumed)
{
    if (batch.outputs.empty()) {
        return;
    }
    std::vector<size_t> starts(batch.lengths.size());
    std::exclusive_scan(batch.lengths.begin(), batch.lengths.end(), starts.begin(), size_t{0});

    std::vector<tag_t> forwarded;
    for (size_t port = 0; port < d_inputs.size(); ++port) {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, port, 0, consumed[port]);
        const auto from_earlier_ports = static_cast<ptrdiff_t>(forwarded.size());
        for (tag_t& tag : tags) {
            // One tag can arrive by two paths, as through a relay and directly.
            const auto same = [&](const tag_t& other) {
                return other.offset == tag.offset && other.key == tag.key &&
                       pmt::equal(other.value, tag.value);
            };
            if (move_tag(tag, port, batch, starts) &&
                std::none_of(forwarded.begin(), forwarded.begin() + from_earlier_ports, same)) {
                forwarded.push_back(tag);
            }
        }
    }
    for (const tag_t& tag : forwarded) {
        add_item_tag(0, tag);
    }

    // A frame is a packet by itself if its length was not known in advance, or no input led to it.
    const auto tag_alone = [&](size_t start, size_t length) {
        add_item_tag(0, nitems_written(0) + start, d_length_tag,
                     pmt::from_long(static_cast<long>(length)));
    };
    for (size_t frame = 0; frame < batch.lengths.size(); ++frame) {
        if (batch.first_frame + frame < d_tagged_frames && batch.lengths[frame] > 0) {
            tag_alone(starts[frame], batch.lengths[frame]);
        }
    }
    const bool closing = !consumed.empty() && consumed[0] < batch.frames * d_inputs[0].frame_length;
    if (closing && d_tagged_frames > 0 && batch.first_frame >= d_tagged_frames) {
        tag_alone(0, d_outputs[0].frame_length);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "queued_block.h"

namespace gr::coopnet {

/// Collects each input's items into frames, however small its buffer. Unlike a frame_block, it
/// takes them from each input at that input's own pace.
class gathering_block : public queued_block
{
public:
    gathering_block(const std::string& name, const Ports& inputs, const Ports& outputs,
                    const std::vector<size_t>& frame_lengths);

    /// `step` is called whenever each of these inputs has a whole frame.
    void await_frames(std::vector<size_t> ports) { d_awaited = std::move(ports); }
    /// Within `step`: consumes what an input's frame lacks, and says whether it is whole.
    bool has_frame(size_t port);
    /// Within `step`: a whole frame's bytes.
    std::vector<uint8_t> take_frame(size_t port);

    bool start() override;

protected:
    /// It must take a frame, await another, queue some output or end the stream.
    virtual void step() = 0;

private:
    struct Frame {
        size_t item_size;
        size_t length;
        std::vector<uint8_t> bytes{};
        /// In a call of `advance`: what is left of the input.
        const uint8_t* next = nullptr;
        size_t available = 0;

        size_t lacking() const { return length - bytes.size() / item_size; }
    };

    void require_items(gr_vector_int& required) final;
    void advance(gr_vector_int& available, gr_vector_const_void_star& inputs) final;

    std::vector<Frame> d_frames;
    std::vector<size_t> d_awaited;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/coopnet/kernels/llr_scale.h>

#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace gr::coopnet {

/// A stream that carries `frame_length` items per frame.
struct frame_port {
    size_t item_size;
    size_t frame_length;
    bool optional = false;
};

template <class Item>
frame_port frames_of(size_t frame_length)
{
    return {sizeof(Item), frame_length};
}

/// For outputs that may stay unconnected. They come last.
template <class Item>
frame_port optional_frames_of(size_t frame_length)
{
    return {sizeof(Item), frame_length, true};
}

/// Several ports alike, as for antennas. Lists of ports join with +.
template <class Item>
std::vector<frame_port> ports_of(size_t count, size_t frame_length)
{
    return std::vector<frame_port>(count, frames_of<Item>(frame_length));
}

inline std::vector<frame_port> operator+(std::vector<frame_port> first,
                                         const std::vector<frame_port>& more)
{
    first.insert(first.end(), more.begin(), more.end());
    return first;
}

/// The frames of one call, one after another on each port.
struct frame_batch {
    const gr_vector_const_void_star& inputs;
    const gr_vector_void_star& outputs;
    /// The number of the first frame since the flowgraph started.
    uint64_t first_frame;
    /// A block may lower this to take fewer.
    size_t frames;
    /// Set this to end the stream after these frames.
    bool last = false;
    /// A block whose output frames vary in length packs them on output 0 and lists them here.
    std::vector<size_t> lengths{};

    template <class Item>
    const Item* in(size_t port) const
    {
        return static_cast<const Item*>(inputs[port]);
    }

    /// Null if the port is not connected.
    template <class Item>
    Item* out(size_t port) const
    {
        return port < outputs.size() ? static_cast<Item*>(outputs[port]) : nullptr;
    }

    /// The first `count` inputs, each from `item` on.
    template <class Item>
    std::vector<const Item*> ins(size_t count, size_t item) const
    {
        std::vector<const Item*> ports(count);
        for (size_t port = 0; port < count; ++port) {
            ports[port] = in<Item>(port) + item;
        }
        return ports;
    }

    template <class Item>
    std::vector<Item*> outs(size_t count, size_t item) const
    {
        std::vector<Item*> ports(count);
        for (size_t port = 0; port < count; ++port) {
            ports[port] = out<Item>(port) + item;
        }
        return ports;
    }
};

/// The base of every block: it turns streams into batches of whole frames.
///
/// process() gets every frame that is waiting and never waits for more. Tags from all inputs
/// reach the same frame on output 0, and a length tag then gives its packet's new length. An
/// exception ends the stream and becomes a fault.
class frame_block : public gr::block
{
public:
    static constexpr int64_t max_frame_length = 16'000'000;
    static constexpr const char* default_length_tag = "packet_len";

    /// How often each kind of fault has happened since the flowgraph started.
    std::map<std::string, uint64_t> faults() const;

    // These three take effect when the flowgraph starts, and must not be called while it runs.

    /// The key of the tags that give a packet's length; "" for none.
    void set_length_tag(const std::string& key);
    /// Marks this block as the start of one sender's signal, such as "End A".
    void name_sender(const std::string& name) { d_sender = name; }
    /// Report it if two senders that reach this block have one name. `own` counts as one of them.
    void check_senders(const std::shared_ptr<frame_block>& own = nullptr);

    bool check_topology(int ninputs, int noutputs) final;
    bool start() final;
    void forecast(int noutput_items, gr_vector_int& required) final;
    int general_work(int noutput_items, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final;

protected:
    /// How many frames the block's buffers should hold at once. Shallow buffers stay in the
    /// cache, and deep ones fill the lanes of a decoder. A block that gains nothing from a batch
    /// may still need room for frames that are waiting for a decoder's.
    enum class buffering : size_t { shallow = 8, deep = 128, waiting = deep + shallow };

    frame_block(const std::string& name, std::vector<frame_port> inputs,
                std::vector<frame_port> outputs, buffering depth = buffering::shallow);

    static size_t checked_frame_length(int64_t frame_length);

    virtual void process(frame_batch& batch) = 0;

    /// Called when the flowgraph starts with empty streams, so not after lock() and unlock().
    virtual void reset() {}

    /// Called when an input has ended with `leftover` items short of a frame. To add a frame of
    /// its own, a block writes it and returns true; it is then called again with nothing left.
    virtual bool flush(frame_batch& batch, size_t leftover);

    /// A sweep lets all blocks take turns in one thread, and keeps no tags. A block that must wait
    /// for another, or reads tags, says so here.
    virtual bool needs_own_thread() const { return false; }
    /// In that one thread, process() must not wait: it takes no frames instead.
    bool shares_thread() const { return d_shares_thread; }

    /// The frames that it gathers there, if fewer than its buffers hold are enough for its lanes.
    virtual size_t full_batch() const { return SIZE_MAX; }

    /// For stop(): whether the stream is over, as it is not when the flowgraph is only locked.
    bool has_ended() const;

    /// Logs the first fault of each kind, and counts them all.
    void report(const std::string& kind, const std::string& message, bool may_repeat = true);

    /// For a sum-product decoder, once it has decoded input `port` into the same output: warns
    /// if that input is plainly not LLRs.
    void check_llrs(const Code& code, const frame_batch& batch, size_t port = 0);
    /// For reset(): warns if the blocks before input 0 make frames of another length.
    void check_frame_length();

private:
    friend class SerialBlock;

    /// The frames that its buffers should hold, if the longest has so many items.
    size_t wanted_frames(size_t longest) const;
    /// The frames to ask GNU Radio for, within the user's limits on the outputs' buffers.
    size_t frames_per_batch(size_t outputs);
    /// The items left on an input that has ended without another whole frame, or -1.
    int leftover_at_end();
    int work_on(frame_batch& batch, const gr_vector_int& available);
    size_t items_written(const frame_batch& batch, size_t port) const;
    void report_stop(const std::exception& error);

    // In frame_tags.cc.
    void forward_tags(const frame_batch& batch, const std::vector<size_t>& consumed);
    /// Takes a tag from an input to its place on output 0. False if it has none.
    bool move_tag(tag_t& tag, size_t port, const frame_batch& batch,
                  const std::vector<size_t>& starts);

    // In frame_wiring.cc.
    /// The length of a stream's frames, and of the longer ones that they were cut from.
    static std::vector<size_t> frame_lengths(const buffer_sptr& stream);
    void report_twin_senders();

    std::vector<frame_port> d_inputs;
    std::vector<frame_port> d_outputs;
    buffering d_depth;
    std::weak_ptr<block_detail> d_last_detail;
    uint64_t d_next_frame = 0;
    bool d_ended = false;
    bool d_shares_thread = false;
    pmt::pmt_t d_length_tag = pmt::intern(default_length_tag);
    /// The frames before this one lie in packets that came with a length tag.
    uint64_t d_tagged_frames = 0;
    std::vector<LlrCheck> d_llr_checks;
    std::string d_sender;
    bool d_checks_senders = false;
    std::weak_ptr<frame_block> d_own_sender;
    mutable std::mutex d_faults_mutex;
    std::map<std::string, uint64_t> d_faults;
};

} // namespace gr::coopnet

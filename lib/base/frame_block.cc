// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

/// Long frames get shallower buffers.
constexpr size_t max_batch_items = size_t{1} << 21;
/// Short frames get deeper ones, or waking the threads would cost more than their work.
constexpr size_t min_batch_items = size_t{1} << 14;

io_signature::sptr signature_of(const std::vector<frame_port>& ports)
{
    if (ports.empty()) {
        return io_signature::make(0, 0, 0);
    }
    std::vector<int> sizes;
    int required = 0;
    for (const frame_port& port : ports) {
        sizes.push_back(static_cast<int>(port.item_size));
        required += port.optional ? 0 : 1;
    }
    return io_signature::makev(required, static_cast<int>(ports.size()), sizes);
}

size_t longest_frame(const std::vector<frame_port>& ports, size_t connected)
{
    size_t longest = 1;
    for (size_t port = 0; port < connected; ++port) {
        longest = std::max(longest, ports[port].frame_length);
    }
    return longest;
}

/// Whether another reader of this stream quit early. That cuts the stream off anywhere.
bool abandoned(const buffer_reader_sptr& own)
{
    const buffer_sptr stream = own->buffer();
    const gr::thread::scoped_lock lock(*own->mutex());
    for (size_t index = 0; index < stream->nreaders(); ++index) {
        const buffer_reader* other = stream->reader(index);
        if (other->items_available() > own->items_available() && other->link()->detail()->done()) {
            return true;
        }
    }
    return false;
}

} // namespace

frame_block::frame_block(const std::string& name, std::vector<frame_port> inputs,
                         std::vector<frame_port> outputs, buffering depth)
    : gr::block(name, signature_of(inputs), signature_of(outputs)), d_inputs(std::move(inputs)),
      d_outputs(std::move(outputs)), d_depth(depth)
{
    set_tag_propagation_policy(TPP_DONT);
}

size_t frame_block::checked_frame_length(int64_t frame_length)
{
    return require_range("frame_length", frame_length, 1, max_frame_length);
}

size_t frame_block::wanted_frames(size_t longest) const
{
    const size_t wanted = std::max(static_cast<size_t>(d_depth), min_batch_items / longest);
    return std::clamp(max_batch_items / longest, size_t{1}, wanted);
}

size_t frame_block::frames_per_batch(size_t outputs)
{
    const size_t out = longest_frame(d_outputs, outputs);
    size_t frames = wanted_frames(std::max(longest_frame(d_inputs, d_inputs.size()), out));
    // The scheduler fills half a buffer at a time, so the least that works is two frames.
    const auto least = static_cast<long>(2 * out);
    for (size_t port = 0; port < outputs; ++port) {
        if (const long limit = max_output_buffer(port); limit > 0) {
            set_max_output_buffer(static_cast<int>(port), std::max(limit, least));
            frames = std::min<size_t>(frames, std::max(limit, least) / least);
        }
    }
    return frames;
}

// GNU Radio sizes the buffers on both sides from the output multiple and the rate, after this
// call. So ask for a whole batch here, and settle for single frames in start().
bool frame_block::check_topology(int /*ninputs*/, int noutputs)
{
    const size_t out = longest_frame(d_outputs, noutputs);
    set_output_multiple(static_cast<int>(frames_per_batch(noutputs) * out));
    set_relative_rate(out, longest_frame(d_inputs, d_inputs.size()));
    return true;
}

bool frame_block::start()
{
    const size_t out = longest_frame(d_outputs, detail()->noutputs());
    set_output_multiple(static_cast<int>(out));
    if (is_set_max_noutput_items()) {
        set_max_noutput_items(std::max(max_noutput_items(), output_multiple()));
    }
    if (detail()->sink_p()) {
        // The scheduler multiplies a sink's input by its rate, and 49 * (1.0 / 49) is below 1.
        set_relative_rate(1, 1);
    }
    // unlock() also comes here and zeroes the item counters, but it keeps the block's detail.
    if (d_last_detail.lock() != detail()) {
        d_last_detail = detail();
        d_next_frame = 0;
        d_ended = false;
        d_tagged_frames = 0;
        d_llr_checks.assign(d_inputs.size(), {});
        {
            const std::scoped_lock lock(d_faults_mutex);
            d_faults.clear();
        }
        reset();
        report_twin_senders();
    }
    return true;
}

bool frame_block::has_ended() const { return detail() && detail()->done(); }

int frame_block::leftover_at_end()
{
    for (size_t port = 0; port < d_inputs.size(); ++port) {
        const buffer_reader_sptr reader = detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        const int items = reader->items_available();
        if (reader->done() && static_cast<size_t>(items) < d_inputs[port].frame_length) {
            return items;
        }
    }
    return -1;
}

void frame_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const bool ending = d_ended || leftover_at_end() >= 0;
    for (size_t port = 0; port < required.size(); ++port) {
        required[port] = ending ? 0 : static_cast<int>(d_inputs[port].frame_length);
    }
}

int frame_block::general_work(int noutput_items, gr_vector_int& available,
                              gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    if (d_ended) {
        return WORK_DONE;
    }
    size_t frames = outputs.empty() ? SIZE_MAX : noutput_items / output_multiple();
    for (size_t port = 0; port < d_inputs.size(); ++port) {
        frames = std::min(frames, available[port] / d_inputs[port].frame_length);
    }
    frame_batch batch{inputs, outputs, d_next_frame, frames};
    try {
        return work_on(batch, available);
    } catch (const std::exception& error) {
        // Thrown any further, it would kill this thread and leave the flowgraph waiting for it.
        report_stop(error);
        return WORK_DONE;
    }
}

void frame_block::report_stop(const std::exception& error)
{
    report("stopped", concat("stopped by an error: ", error.what()), false);
}

size_t frame_block::items_written(const frame_batch& batch, size_t port) const
{
    return port == 0 && !batch.lengths.empty()
               ? std::accumulate(batch.lengths.begin(), batch.lengths.end(), size_t{0})
               : batch.frames * d_outputs[port].frame_length;
}

int frame_block::work_on(frame_batch& batch, const gr_vector_int& available)
{
    std::vector<size_t> consumed(d_inputs.size());
    if (batch.frames > 0) {
        process(batch);
        for (size_t port = 0; port < d_inputs.size(); ++port) {
            consumed[port] = batch.frames * d_inputs[port].frame_length;
        }
    } else {
        const int leftover = leftover_at_end();
        if (leftover < 0 || (d_inputs.size() == 1 && leftover != available[0])) {
            return 0; // items arrived after the scheduler counted them
        }
        batch.frames = 1;
        if (!flush(batch, leftover)) {
            return WORK_DONE;
        }
        consumed[0] = leftover;
    }

    forward_tags(batch, consumed);
    for (size_t port = 0; port < consumed.size(); ++port) {
        consume(static_cast<int>(port), static_cast<int>(consumed[port]));
    }
    for (size_t port = 0; port < batch.outputs.size(); ++port) {
        produce(static_cast<int>(port), static_cast<int>(items_written(batch, port)));
    }
    d_next_frame += batch.frames;
    d_ended = batch.last;
    const bool nothing_to_pass_on = batch.outputs.empty() || batch.frames == 0;
    return batch.last && nothing_to_pass_on ? WORK_DONE : WORK_CALLED_PRODUCE;
}

bool frame_block::flush(frame_batch& /*batch*/, size_t leftover)
{
    if (leftover > 0 && !abandoned(detail()->input(0))) {
        const auto length = d_inputs.size() == 1 ? concat(" of ", d_inputs[0].frame_length) : "";
        report("partial frame",
               concat("the input ended ", leftover, " items into a frame", length,
                      ", which were dropped; is the frame length right?"),
               false);
    }
    return false;
}

void frame_block::check_llrs(const Code& code, const frame_batch& batch, size_t port)
{
    if (const char* warning = d_llr_checks[port].inspect(code, batch.in<float>(port),
                                                         batch.out<uint8_t>(port), batch.frames)) {
        report("not LLRs", warning, false);
    }
}

void frame_block::report(const std::string& kind, const std::string& message, bool may_repeat)
{
    const std::scoped_lock lock(d_faults_mutex);
    if (d_faults[kind]++ == 0) {
        d_logger->warn("{}{}", message, may_repeat ? " (any repeats are only counted)" : "");
    }
}

std::map<std::string, uint64_t> frame_block::faults() const
{
    const std::scoped_lock lock(d_faults_mutex);
    return d_faults;
}

} // namespace gr::coopnet

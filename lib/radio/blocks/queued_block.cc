// SPDX-License-Identifier: GPL-3.0-or-later
#include "queued_block.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

io_signature::sptr signature_of(const queued_block::Ports& ports)
{
    const auto count = static_cast<int>(ports.size());
    return ports.empty() ? io_signature::make(0, 0, 0) : io_signature::makev(count, count, ports);
}

} // namespace

int64_t samples_of(const pmt::pmt_t& time, double sample_rate)
{
    const auto seconds = static_cast<long double>(pmt::to_uint64(pmt::tuple_ref(time, 0)));
    const long double fraction = pmt::to_double(pmt::tuple_ref(time, 1));
    return std::llround(seconds * sample_rate + fraction * sample_rate);
}

queued_block::queued_block(const std::string& name, const Ports& inputs, const Ports& outputs)
    : gr::block(name, signature_of(inputs), signature_of(outputs))
{
    set_tag_propagation_policy(TPP_DONT);
    for (const int item_size : outputs) {
        d_queues.push_back({static_cast<size_t>(item_size)});
    }
}

bool queued_block::start()
{
    for (Queue& queue : d_queues) {
        queue = {queue.item_size};
    }
    // GNU Radio has just set these to the buffers' sizes, and would then ignore the least sizes.
    std::fill(d_max_output_buffer.begin(), d_max_output_buffer.end(), -1);
    d_ended = false;
    return true;
}

void* queued_block::extend(size_t port, size_t items)
{
    Queue& queue = d_queues.at(port);
    const size_t before = queue.bytes.size();
    queue.bytes.resize(before + items * queue.item_size);
    queue.total += items;
    return queue.bytes.data() + before;
}

void queued_block::tag_time(const std::string& key, uint64_t item, int64_t time, double sample_rate)
{
    const auto samples = static_cast<long double>(std::max<int64_t>(time, 0));
    const long double seconds = std::floor(samples / sample_rate);
    const auto fraction = static_cast<double>((samples - seconds * sample_rate) / sample_rate);
    add_item_tag(0, item, pmt::intern(key),
                 pmt::make_tuple(pmt::from_uint64(static_cast<uint64_t>(seconds)),
                                 pmt::from_double(fraction)));
}

void queued_block::tag_burst(size_t length, int64_t time, double sample_rate)
{
    static const pmt::pmt_t key = pmt::intern("packet_len");
    add_item_tag(0, queued(0), key, pmt::from_long(static_cast<long>(length)));
    tag_time("tx_time", queued(0), time, sample_rate);
}

bool queued_block::has_backlog() const
{
    return std::any_of(d_queues.begin(), d_queues.end(),
                       [](const Queue& queue) { return !queue.bytes.empty(); });
}

void queued_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    if (!has_backlog() && !d_ended) {
        require_items(required);
    }
}

int queued_block::general_work(int noutput_items, gr_vector_int& available,
                               gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    if (!has_backlog() && !d_ended) {
        try {
            advance(available, inputs);
        } catch (const std::exception& error) {
            fail(error.what());
            return WORK_DONE;
        }
    }
    if (!has_backlog()) {
        return d_ended ? WORK_DONE : 0;
    }
    for (size_t port = 0; port < d_queues.size(); ++port) {
        Queue& queue = d_queues[port];
        const size_t bytes =
            std::min(queue.bytes.size() - queue.written, noutput_items * queue.item_size);
        if (bytes > 0) {
            std::copy_n(&queue.bytes[queue.written], bytes, static_cast<uint8_t*>(outputs[port]));
            produce(static_cast<int>(port), static_cast<int>(bytes / queue.item_size));
            queue.written += bytes;
        }
        if (queue.written == queue.bytes.size()) {
            queue.bytes.clear();
            queue.written = 0;
        }
    }
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::coopnet

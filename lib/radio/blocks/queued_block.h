// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::coopnet {

/// The base of the radio's blocks. They move the samples, and leave each decision to a subclass
/// that is called about once per burst.
///
/// Outputs wait in queues until there is room, and nothing more is read until all have gone.
class queued_block : public gr::block
{
public:
    /// Item sizes, in bytes.
    using Ports = std::vector<int>;

    queued_block(const std::string& name, const Ports& inputs, const Ports& outputs);

    /// Queues zeroed items, for the caller to fill before it queues more on that port.
    void* extend(size_t port, size_t items);
    /// All the items that were ever queued on a port.
    uint64_t queued(size_t port) const { return d_queues.at(port).total; }
    /// Tags an item of output 0 with a radio's time, given in samples, as UHD does.
    void tag_time(const std::string& key, uint64_t item, int64_t time, double sample_rate);
    /// Tags the next `length` items of output 0 as a burst for a USRP Sink to send at `time`.
    void tag_burst(size_t length, int64_t time, double sample_rate);
    /// Ends the stream once the queues are empty.
    void end() { d_ended = true; }

    bool start() override;
    void forecast(int noutput_items, gr_vector_int& required) final;
    int general_work(int noutput_items, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final;

protected:
    /// What `advance` needs on each input. It starts as zeros.
    virtual void require_items(gr_vector_int& required) = 0;
    /// Consumes some input.
    virtual void advance(gr_vector_int& available, gr_vector_const_void_star& inputs) = 0;
    /// An exception has ended the stream. Left alone, it would hang the flowgraph.
    virtual void fail(const std::string& message) = 0;

    bool has_backlog() const;
    bool has_ended() const { return d_ended; }

private:
    struct Queue {
        size_t item_size;
        std::vector<uint8_t> bytes{};
        size_t written = 0;
        uint64_t total = 0;
    };

    std::vector<Queue> d_queues;
    bool d_ended = false;
};

/// From UHD's tuple of whole and fractional seconds, exactly even for a clock set to UTC.
int64_t samples_of(const pmt::pmt_t& time, double sample_rate);

} // namespace gr::coopnet

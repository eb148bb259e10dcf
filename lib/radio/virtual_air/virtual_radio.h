// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "host_watch.h"
#include "receive_chain.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

namespace gr::coopnet::air {

/// The streams and the clock of one device, which behave as a USRP's do. Device times are in
/// samples. One thread may receive while another sends and a third waits for events.
class VirtualRadio
{
public:
    using Timeout = std::chrono::microseconds;

    struct Received {
        enum class Outcome { samples, timeout, overflow } outcome;
        size_t count = 0;
        int64_t time = 0;
    };

    struct Event {
        enum class Kind { sent, late, underflow } kind;
        int64_t time;
    };

    explicit VirtualRadio(Settings settings);

    const Settings& settings() const { return d_settings; }
    size_t packet_length() const { return d_packet_length; }

    void tune(const Tuning& rx, const Tuning& tx);
    void use_shared_clock(bool shared);
    int64_t time();
    void set_time(int64_t time);

    void start_receiving(std::optional<int64_t> at);
    void stop_receiving();
    /// Fills `buffers` from the matching `channels`, with up to a packet.
    Received receive(const std::vector<size_t>& channels, Sample* const* buffers, size_t count,
                     Timeout timeout);

    /// Takes up to a packet, and returns how much; 0 if the device stayed full.
    size_t send(const std::vector<size_t>& channels, const Sample* const* buffers, size_t count,
                std::optional<int64_t> at, bool ends_burst, Timeout timeout);
    std::optional<Event> next_event(Timeout timeout);

private:
    using Clock = std::chrono::steady_clock;

    /// Samples that found the buffer full.
    struct Gap {
        int64_t begin;
        int64_t end;
    };

    bool begin_stream(Timeout timeout);
    bool next_packet(Timeout timeout);
    void skip_what_overflowed();
    void keep_pace(double air_time);
    void put_on_air(size_t channel, int64_t first, const Sample* samples, size_t count);
    int64_t present() const;
    int64_t now() const;
    void post(Event::Kind kind, int64_t sample);
    double air_time(int64_t sample) const;
    int64_t sample_at(double air_time) const;

    Settings d_settings;
    size_t d_packet_length;
    SharedAir d_air;

    // The receiving thread's own.
    HostWatch d_host;
    ReceiveChain d_chain;
    std::vector<std::vector<Sample>> d_packet;
    size_t d_unread = 0;
    bool d_overflowed = false;
    std::optional<Gap> d_gap;
    Clock::time_point d_due;

    std::mutex d_mutex;
    std::condition_variable d_room;
    std::condition_variable d_posted;
    /// It joins the air only when its host reads, so a stream that is only tried leaves no mark.
    enum class Stream { off, asked, joined, flowing } d_stream = Stream::off;
    Tuning d_rx;
    Tuning d_tx;
    /// The samples that the host has had, by the node's own count from air time 0.
    int64_t d_position = 0;
    /// Device time less that count.
    int64_t d_time_offset = 0;
    Clock::time_point d_idle_since = Clock::now();
    FrontEnd d_transmitter;
    std::vector<Sample> d_outgoing;
    /// Where the last queued packet ends.
    int64_t d_queue_end = 0;
    bool d_in_burst = false;
    /// When the transmitter has settled, after the last start of a burst.
    int64_t d_settled = 0;
    std::deque<int64_t> d_burst_ends;
    std::deque<Event> d_events;
};

} // namespace gr::coopnet::air

// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_radio.h"

#include <thread>
#include <utility>

namespace gr::coopnet::air {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr double min_packet = 250;
constexpr double max_packet = 2000;
/// Nodes take turns a packet at a time, so a host's latency must cover a packet and this.
constexpr double lookahead = 4 * interpolation_reach;
/// How far ahead the device takes samples. An X310 holds about this many.
constexpr int64_t queue_length = 1 << 17;
constexpr size_t max_events = 1000;

Settings with_least_latency(Settings settings)
{
    settings.latency = std::max(settings.latency, min_packet + 2 * lookahead);
    return settings;
}

} // namespace

VirtualRadio::VirtualRadio(Settings settings)
    : d_settings(with_least_latency(std::move(settings))),
      d_packet_length(
          static_cast<size_t>(std::min(d_settings.latency - 2 * lookahead, max_packet))),
      d_air(d_settings), d_packet(d_settings.channels)
{
    use_shared_clock(false);
}

void VirtualRadio::tune(double rx_frequency, double tx_frequency)
{
    const std::scoped_lock lock(d_mutex);
    d_rx_frequency = rx_frequency;
    d_air.own().tx_frequency = tx_frequency;
}

void VirtualRadio::use_shared_clock(bool shared)
{
    d_air.own().clock_error = shared ? 0 : d_settings.clock_error;
}

// Until it receives, a device is not part of the air, and its clock follows the wall's.
int64_t VirtualRadio::now() const
{
    const double idle = d_receiving ? 0 : Seconds(Clock::now() - d_idle_since).count();
    return d_position + d_time_offset + std::llround(idle * d_settings.rate);
}

int64_t VirtualRadio::time()
{
    const std::scoped_lock lock(d_mutex);
    return now();
}

void VirtualRadio::set_time(int64_t time)
{
    const std::scoped_lock lock(d_mutex);
    d_time_offset += time - now();
}

void VirtualRadio::start_receiving(std::optional<int64_t> at)
{
    const std::scoped_lock lock(d_mutex);
    if (d_receiving) {
        return;
    }
    const int64_t time = at.value_or(now());
    d_position = std::llround(d_air.join() * (1 + clock_error()));
    d_time_offset = time - d_position;
    d_unread = 0;
    d_receiving = true;
    d_room.notify_all();
}

void VirtualRadio::stop_receiving()
{
    const std::scoped_lock lock(d_mutex);
    if (d_receiving) {
        d_receiving = false;
        d_idle_since = Clock::now();
        d_air.leave();
        d_room.notify_all();
    }
}

void VirtualRadio::keep_pace(double air_time)
{
    if (d_settings.speed > 0) {
        const Seconds lasts(air_time / d_settings.rate / d_settings.speed);
        d_due = std::max(d_due + std::chrono::duration_cast<Clock::duration>(lasts),
                         Clock::now() - std::chrono::milliseconds(20));
        std::this_thread::sleep_until(d_due);
    }
}

bool VirtualRadio::next_packet(Timeout timeout)
{
    const int64_t end = d_position + static_cast<int64_t>(d_packet_length);
    // GNU Radio rests a source for 250 ms after a timeout. If the others timed out meanwhile, the
    // nodes would rest in turns from then on.
    constexpr Timeout others_rest = std::chrono::milliseconds(300);
    if (!d_air.wait_for(air_time(end) + lookahead, timeout + others_rest)) {
        return false;
    }
    keep_pace(static_cast<double>(d_packet_length));
    d_host.wait_until_idle();

    const std::scoped_lock lock(d_mutex);
    render(d_air, d_settings, {d_position, d_packet_length, clock_error(), d_rx_frequency},
           d_packet);
    const auto dropped = [&](const Mishap& mishap) {
        return mishap.kind == Mishap::Kind::drop && mishap.begin < air_time(end) &&
               air_time(d_position) < mishap.end;
    };
    const bool lost = std::any_of(d_settings.mishaps.begin(), d_settings.mishaps.end(), dropped);
    d_overflowed = d_overflowed || lost;
    d_unread = lost ? 0 : d_packet_length;
    d_position = end;
    d_air.advance(air_time(end));
    for (; !d_burst_ends.empty() && d_burst_ends.front() <= end; d_burst_ends.pop_front()) {
        post(Event::Kind::sent, d_burst_ends.front());
    }
    d_room.notify_all();
    return true;
}

VirtualRadio::Received VirtualRadio::receive(const std::vector<size_t>& channels,
                                             Sample* const* buffers, size_t count, Timeout timeout)
{
    if (const std::scoped_lock lock(d_mutex); !d_receiving) {
        return {Received::Outcome::timeout}; // gr-uhd's stop() reads until it gets one
    }
    while (d_unread == 0) {
        if (!next_packet(timeout)) {
            return {Received::Outcome::timeout};
        }
    }
    if (std::exchange(d_overflowed, false)) {
        return {Received::Outcome::overflow};
    }
    count = std::min(count, d_unread);
    for (size_t i = 0; i < channels.size(); ++i) {
        std::copy_n(&d_packet[channels[i]][d_packet_length - d_unread], count, buffers[i]);
    }
    const int64_t first = time() - static_cast<int64_t>(d_unread);
    d_unread -= count;
    return {Received::Outcome::samples, count, first};
}

size_t VirtualRadio::send(const std::vector<size_t>& channels, const Sample* const* buffers,
                          size_t count, std::optional<int64_t> at, bool ends_burst, Timeout timeout)
{
    ends_burst = ends_burst && count <= d_packet_length;
    count = std::min(count, d_packet_length);
    std::unique_lock lock(d_mutex);
    const auto earliest = [&]() -> int64_t {
        return d_position + std::llround(d_settings.latency) + 1;
    };
    const auto start = [&] { return at ? *at - d_time_offset : std::max(d_queue_end, earliest()); };
    const auto has_room = [&] { return !d_receiving || start() < d_position + queue_length; };
    if (!d_room.wait_for(lock, timeout, has_room)) {
        return 0;
    }

    const int64_t first = start();
    const bool continues = std::exchange(d_in_burst, !ends_burst);
    // Packets leave in order, and a late one is dropped alone: the rest of its burst may still go.
    if (!d_receiving || first < std::max(d_queue_end, earliest())) {
        post(Event::Kind::late, d_position);
        return count;
    }
    if (continues && !at && first > d_queue_end) {
        post(Event::Kind::underflow, d_queue_end);
    }
    const uint32_t burst = continues ? d_air.own().bursts.load() : ++d_air.own().bursts;
    std::vector<Sample> converted(count);
    for (size_t i = 0; i < channels.size(); ++i) {
        std::transform(buffers[i], buffers[i] + count, converted.begin(), full_scale);
        d_air.own().tracks[channels[i]].write(first, converted.data(), count, burst);
    }
    d_queue_end = first + static_cast<int64_t>(count);
    if (ends_burst) {
        d_burst_ends.push_back(d_queue_end);
    }
    return count;
}

void VirtualRadio::post(Event::Kind kind, int64_t sample)
{
    if (d_events.size() < max_events) {
        d_events.push_back({kind, sample + d_time_offset});
        d_posted.notify_all();
    }
}

std::optional<VirtualRadio::Event> VirtualRadio::next_event(Timeout timeout)
{
    std::unique_lock lock(d_mutex);
    if (!d_posted.wait_for(lock, timeout, [&] { return !d_events.empty(); })) {
        return std::nullopt;
    }
    const Event event = d_events.front();
    d_events.pop_front();
    return event;
}

} // namespace gr::coopnet::air

// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_radio.h"

#include <gnuradio/coopnet/kernels/random.h>

#include <algorithm>
#include <thread>
#include <utility>

namespace gr::coopnet::air {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr double min_packet = 250;
/// Nodes take turns a packet at a time, so a host's latency must cover a packet and this.
constexpr double lookahead = 4 * interpolation_reach;
constexpr size_t max_events = 1000;

Settings with_least_latency(Settings settings)
{
    settings.latency = std::max(settings.latency, min_packet + 2 * lookahead);
    return settings;
}

/// Each costs a turn of the nodes, so at high rates it holds 2 ms, not 2,000 samples.
size_t packet_length_for(const Settings& settings)
{
    const double wanted = std::clamp(2e-3 * settings.rate, 2000.0, 16000.0);
    const double room = settings.wall_clock ? static_cast<double>(settings.buffer) / 4 : wanted;
    return static_cast<size_t>(std::min({wanted, room, settings.latency - 2 * lookahead}));
}

} // namespace

VirtualRadio::VirtualRadio(Settings settings)
    : d_settings(with_least_latency(std::move(settings))),
      d_packet_length(packet_length_for(d_settings)), d_air(d_settings), d_chain(d_air, d_settings),
      d_packet(d_settings.channels, std::vector<Sample>(d_packet_length)),
      d_transmitter(d_settings, threefry(threefry(d_settings.seed, d_settings.node), ~uint64_t{1}))
{
    use_shared_clock(false);
}

double VirtualRadio::air_time(int64_t sample) const
{
    return static_cast<double>(sample) / (1 + d_air.node_state(d_settings.node).clock_error);
}

int64_t VirtualRadio::sample_at(double air_time) const
{
    return std::llround(air_time * (1 + d_air.node_state(d_settings.node).clock_error));
}

void VirtualRadio::tune(const Tuning& rx, const Tuning& tx)
{
    const std::scoped_lock lock(d_mutex);
    d_rx = rx;
    d_tx = tx;
    d_air.own().tx_frequency = tx.frequency;
}

void VirtualRadio::use_shared_clock(bool shared)
{
    d_air.own().clock_error = shared ? 0 : d_settings.clock_error;
}

/// The sample that is at the antenna.
int64_t VirtualRadio::present() const
{
    const bool runs = d_settings.wall_clock && d_stream == Stream::flowing;
    return runs ? sample_at(d_air.wall_time()) : d_position;
}

// Until it receives, a device is not part of the air, and its clock follows the wall's.
int64_t VirtualRadio::now() const
{
    const Seconds idle = d_stream == Stream::off ? Clock::now() - d_idle_since : Seconds(0);
    return present() + d_time_offset + std::llround(idle.count() * d_settings.rate);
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
    if (d_stream == Stream::off) {
        d_time_offset = at.value_or(now()) - d_position;
        d_stream = Stream::asked;
    }
}

void VirtualRadio::stop_receiving()
{
    const std::scoped_lock lock(d_mutex);
    if (d_stream != Stream::off) {
        d_position = present();
        d_stream = Stream::off;
        d_idle_since = Clock::now();
        d_air.leave();
        d_room.notify_all();
    }
}

/// False if the stream is off, or the air has not started.
bool VirtualRadio::begin_stream(Timeout timeout)
{
    std::unique_lock lock(d_mutex);
    const auto move_to = [&](double air_time) {
        d_time_offset += d_position - sample_at(air_time);
        d_position = sample_at(air_time);
    };
    if (d_stream == Stream::asked) {
        move_to(d_air.join());
        d_stream = Stream::joined;
    }
    if (d_stream == Stream::joined) {
        lock.unlock();
        const bool started = d_air.wait_for(0, timeout);
        lock.lock();
        if (started && d_stream == Stream::joined) {
            if (d_settings.wall_clock) {
                move_to(d_air.wall_time());
            }
            d_unread = 0;
            d_gap.reset();
            d_stream = Stream::flowing;
            d_room.notify_all();
        }
    }
    return d_stream == Stream::flowing;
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

/// A host that is too slow still gets what the buffer held, and then what comes once it has room.
void VirtualRadio::skip_what_overflowed()
{
    const std::scoped_lock lock(d_mutex);
    if (d_gap && d_position >= d_gap->begin) {
        d_position = std::max(d_position, d_gap->end);
        d_overflowed = true;
        d_gap.reset();
    }
    if (!d_gap && present() > d_position + d_settings.buffer) {
        d_gap = {d_position + d_settings.buffer, present()};
    }
}

bool VirtualRadio::next_packet(Timeout timeout)
{
    skip_what_overflowed();
    std::unique_lock lock(d_mutex);
    const int64_t first = d_position;
    const int64_t end = first + static_cast<int64_t>(d_packet_length);
    const Tuning tuning = d_rx;
    // Bursts leave in order, so none can become late while the queue reaches further.
    const bool at_risk = d_queue_end <= end + std::llround(d_settings.latency);
    lock.unlock();
    if (!d_air.wait_for(air_time(end) + lookahead, timeout)) {
        return false;
    }
    d_chain.render(tuning, first, d_packet);
    if (!d_settings.wall_clock) {
        keep_pace(static_cast<double>(d_packet_length));
        d_host.wait_until_idle(at_risk);
    }
    const auto dropped = [&](const Mishap& mishap) {
        return mishap.kind == Mishap::Kind::drop && mishap.begin < air_time(end) &&
               air_time(first) < mishap.end;
    };
    const bool lost = std::any_of(d_settings.mishaps.begin(), d_settings.mishaps.end(), dropped);
    d_overflowed = d_overflowed || lost;
    d_unread = lost ? 0 : d_packet_length;

    lock.lock();
    d_position = end;
    if (!d_settings.wall_clock) {
        d_air.advance(air_time(end));
    }
    for (; !d_burst_ends.empty() && d_burst_ends.front() <= end; d_burst_ends.pop_front()) {
        post(Event::Kind::sent, d_burst_ends.front());
    }
    d_room.notify_all();
    return true;
}

VirtualRadio::Received VirtualRadio::receive(const std::vector<size_t>& channels,
                                             Sample* const* buffers, size_t count, Timeout timeout)
{
    // GNU Radio rests a source for 250 ms after a timeout. If the others timed out meanwhile, the
    // nodes would rest in turns from then on.
    timeout += std::chrono::milliseconds(300);
    const Clock::time_point deadline = Clock::now() + timeout;
    if (!begin_stream(timeout)) {
        return {Received::Outcome::timeout}; // gr-uhd's stop() reads until it gets one
    }
    while (d_unread == 0) {
        const bool in_time = next_packet(timeout);
        if (!in_time || (d_unread == 0 && Clock::now() > deadline)) {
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
    const std::scoped_lock lock(d_mutex);
    const int64_t first = d_position + d_time_offset - static_cast<int64_t>(d_unread);
    d_unread -= count;
    return {Received::Outcome::samples, count, first};
}

void VirtualRadio::put_on_air(size_t channel, int64_t first, const Sample* samples, size_t count)
{
    d_outgoing.assign(samples, samples + count);
    d_transmitter.send(d_tx, channel, first, d_outgoing.data(), count);
    std::fill_n(d_outgoing.begin(),
                std::min<int64_t>(d_settled - first, static_cast<int64_t>(count)), 0);
    NodeState& own = d_air.own();
    own.tracks[channel].write(first + d_settings.hardware.delay, d_outgoing.data(), count,
                              own.bursts);
}

size_t VirtualRadio::send(const std::vector<size_t>& channels, const Sample* const* buffers,
                          size_t count, std::optional<int64_t> at, bool ends_burst, Timeout timeout)
{
    ends_burst = ends_burst && count <= d_packet_length;
    count = std::min(count, d_packet_length);
    std::unique_lock lock(d_mutex);
    const auto earliest = [&]() -> int64_t {
        return present() + std::llround(d_settings.latency) + 1;
    };
    const auto start = [&] { return at ? *at - d_time_offset : std::max(d_queue_end, earliest()); };
    const auto has_room = [&] {
        return d_stream == Stream::off ||
               (d_stream == Stream::flowing && start() < earliest() + Settings::queue_length);
    };
    // On the wall clock room comes by itself, even while the host reads nothing.
    for (const auto deadline = Clock::now() + timeout; !has_room();) {
        if (Clock::now() > deadline) {
            return 0;
        }
        const double ahead = static_cast<double>(start() - earliest() - Settings::queue_length);
        const bool runs = d_settings.wall_clock && d_stream == Stream::flowing;
        d_room.wait_for(lock, runs ? std::min<Seconds>(Seconds(ahead / d_settings.rate), timeout)
                                   : timeout);
    }

    const int64_t first = start();
    const bool continues = std::exchange(d_in_burst, !ends_burst);
    if (d_stream == Stream::off) {
        return count; // as when a flowgraph stops its source first: unheard, but not late
    }
    // Packets leave in order, and a late one is dropped alone: the rest of its burst may still go.
    if (first < std::max(d_queue_end, earliest())) {
        post(Event::Kind::late, present());
        return count;
    }
    if (continues && !at && first > d_queue_end) {
        post(Event::Kind::underflow, d_queue_end);
    }
    if (!continues || first > d_queue_end) {
        d_settled = first + d_settings.hardware.settling;
    }
    d_air.own().bursts += continues ? 0 : 1;
    for (size_t i = 0; i < channels.size(); ++i) {
        put_on_air(channels[i], first, buffers[i], count);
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

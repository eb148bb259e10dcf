// SPDX-License-Identifier: GPL-3.0-or-later
#include "shared_air.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <system_error>
#include <thread>

namespace gr::coopnet::air {
namespace {

/// Bytes 0 to max_nodes - 1 of the file stand for the nodes; this one guards coming and
/// going.
constexpr size_t door = max_nodes;
constexpr timespec death_check_interval{0, 20'000'000};

void check(bool succeeded, const char* what)
{
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), concat("virtual air: ", what));
    }
}

struct flock bytes(size_t first, size_t count, short type)
{
    struct flock range = {};
    range.l_type = type;
    range.l_start = static_cast<off_t>(first);
    range.l_len = static_cast<off_t>(count);
    return range;
}

/// A track reaches from the slowest listener's samples to the end of its owner's queue.
int64_t track_length(const Settings& settings)
{
    constexpr double packets_and_delays = 1 << 16;
    const double reach = 2 * settings.latency + packets_and_delays + Settings::queue_length +
                         static_cast<double>(settings.wall_clock ? settings.buffer : 0);
    return 2 * reach <= Track::max_length ? Track::max_length / 2 : Track::max_length;
}

/// All processes see the same steady clock.
int64_t steady_nanoseconds()
{
    return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

} // namespace

size_t Track::bytes_used(int64_t length)
{
    return offsetof(Track, d_samples) + length * sizeof(Sample);
}

void Track::write(int64_t first, const Sample* samples, size_t count, uint32_t burst)
{
    const int64_t end = first + static_cast<int64_t>(count);
    for (int64_t sample = first; sample < end;) {
        const int64_t number = sample / page_length;
        const int64_t page_end = std::min(end, (number + 1) * page_length);
        const int64_t slot = number & d_last_page;
        Sample* page = &d_samples[slot * page_length];
        if (d_stamps[slot].load(std::memory_order_relaxed) != number + 1) {
            if (page_end - sample < page_length) {
                std::fill_n(page, page_length, 0);
            }
            d_bursts[slot] = burst;
        }
        std::copy_n(samples + (sample - first), page_end - sample, page + sample % page_length);
        d_stamps[slot].store(number + 1, std::memory_order_release);
        sample = page_end;
    }
}

std::pair<const Sample*, uint32_t> Track::page(int64_t number) const
{
    const int64_t slot = number & d_last_page;
    if (number < 0 || d_stamps[slot] != number + 1) {
        return {nullptr, 0};
    }
    return {&d_samples[slot * page_length], d_bursts[slot]};
}

/// It starts as zeros, and only the pages that are touched take up memory.
struct SharedAir::Memory {
    std::atomic<uint32_t> changes;
    std::atomic<bool> wall_clock;
    /// When the quorum had joined, by the steady clock; 0 until then.
    std::atomic<int64_t> started;
    std::array<NodeState, max_nodes> node_states;
};

SharedAir::SharedAir(const Settings& settings)
    : d_settings(settings), d_name(concat("/coopnet-air-", getuid(), "-", settings.air))
{
    try {
        attach();
    } catch (...) {
        if (d_memory != nullptr) {
            munmap(d_memory, sizeof(Memory));
        }
        close(d_file);
        throw;
    }
}

void SharedAir::attach()
{
    struct stat status = {};
    while (status.st_nlink == 0) { // the last node to leave may have just removed it
        close(d_file);
        d_file = shm_open(d_name.c_str(), O_RDWR | O_CREAT, 0600);
        check(d_file >= 0 && lock(door, F_WRLCK, true) && fstat(d_file, &status) == 0,
              "cannot open its shared memory");
    }
    require(status.st_uid == getuid(), "virtual air: ", d_name, " belongs to another user");
    const bool alone = !held_by_another(0, max_nodes);
    if (alone) {
        check(ftruncate(d_file, 0) == 0 && ftruncate(d_file, sizeof(Memory)) == 0,
              "cannot size its shared memory");
    } else {
        require(status.st_size == sizeof(Memory), "virtual air: another release is running on it");
    }
    require(lock(d_settings.node, F_WRLCK, false),
            "virtual air: this node is already running in another process");
    void* memory = mmap(nullptr, sizeof(Memory), PROT_READ | PROT_WRITE, MAP_SHARED, d_file, 0);
    check(memory != MAP_FAILED,
          "cannot map its shared memory"); // NOLINT(performance-no-int-to-ptr)
    d_memory = static_cast<Memory*>(memory);
    claim(d_memory, offsetof(Memory, node_states));
    claim(&own(), offsetof(NodeState, tracks));
    require(alone || d_memory->wall_clock == d_settings.wall_clock,
            "virtual air: the nodes that are running have another clock");
    d_memory->wall_clock = d_settings.wall_clock;
    for (size_t channel = 0; channel < d_settings.channels; ++channel) {
        claim(&own().tracks[channel], Track::bytes_used(track_length(d_settings)));
        own().tracks[channel].use(track_length(d_settings));
    }
    own().active = false;
    lock(door, F_UNLCK, false);
}

/// A full /dev/shm would otherwise end in SIGBUS.
void SharedAir::claim(const void* start, size_t bytes) const
{
    const off_t offset = static_cast<const char*>(start) - reinterpret_cast<const char*>(d_memory);
    errno = posix_fallocate(d_file, offset, static_cast<off_t>(bytes));
    check(errno == 0, "no room in /dev/shm");
}

SharedAir::~SharedAir()
{
    leave();
    lock(door, F_WRLCK, true);
    if (!held_by_another(0, max_nodes)) {
        shm_unlink(d_name.c_str());
    }
    munmap(d_memory, sizeof(Memory));
    close(d_file);
}

bool SharedAir::lock(size_t byte, short type, bool wait) const
{
    struct flock range = bytes(byte, 1, type);
    return fcntl(d_file, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0;
}

bool SharedAir::held_by_another(size_t first, size_t count) const
{
    struct flock range = bytes(first, count, F_WRLCK);
    return fcntl(d_file, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

NodeState& SharedAir::own() { return d_memory->node_states[d_settings.node]; }

const NodeState& SharedAir::node_state(size_t node) const { return d_memory->node_states[node]; }

double SharedAir::join()
{
    // Hold the others where they are while we find out where that is.
    own().horizon = 0;
    own().active = true;
    double now = 0;
    size_t present = 0;
    for (const NodeState& node_state : d_memory->node_states) {
        now = std::max<double>(now, node_state.position);
        present += node_state.active ? 1 : 0;
    }
    if (int64_t never = 0; present >= d_settings.quorum) {
        d_memory->started.compare_exchange_strong(never, steady_nanoseconds());
    }
    advance(now);
    return now;
}

double SharedAir::wall_time() const
{
    const int64_t started = d_memory->started;
    const int64_t nanoseconds = started == 0 ? 0 : steady_nanoseconds() - started;
    return 1e-9 * static_cast<double>(nanoseconds) * d_settings.rate;
}

void SharedAir::advance(double position)
{
    own().position = position;
    own().horizon = position + d_settings.latency;
    announce();
}

void SharedAir::leave()
{
    own().active = false;
    announce();
}

void SharedAir::announce()
{
    ++d_memory->changes;
    syscall(SYS_futex, &d_memory->changes, FUTEX_WAKE, INT_MAX, nullptr, nullptr, 0);
}

bool SharedAir::known_until(double time, bool check_for_deaths)
{
    for (size_t node = 0; node < max_nodes; ++node) {
        const NodeState& other = node_state(node);
        if (node == d_settings.node || !other.active || other.horizon >= time) {
            continue;
        }
        if (!check_for_deaths) {
            return false;
        }
        lock(door, F_WRLCK, true); // or we might lock out the node's next process
        const bool alive = held_by_another(node, 1);
        if (!alive) {
            d_memory->node_states[node].active = false;
        }
        lock(door, F_UNLCK, false);
        if (alive) {
            return false;
        }
    }
    return d_memory->started != 0;
}

bool SharedAir::wait_for(double time, std::chrono::microseconds timeout)
{
    if (!d_settings.wall_clock) {
        return wait_for_others(time, timeout);
    }
    if (d_memory->started == 0 && !wait_for_others(0, timeout)) {
        return false;
    }
    const double seconds = (time - wall_time()) / d_settings.rate;
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
    return true;
}

bool SharedAir::wait_for_others(double time, std::chrono::microseconds timeout)
{
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (bool stalled = false;;) {
        const uint32_t changes = d_memory->changes;
        if (known_until(time, stalled)) {
            return true;
        }
        if (std::chrono::steady_clock::now() > deadline) {
            return false;
        }
        stalled = syscall(SYS_futex, &d_memory->changes, FUTEX_WAIT, changes, &death_check_interval,
                          nullptr, 0) != 0 &&
                  errno == ETIMEDOUT;
    }
}

} // namespace gr::coopnet::air

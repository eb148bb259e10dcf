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

} // namespace

void Track::write(int64_t first, const Sample* samples, size_t count, uint32_t burst)
{
    for (int64_t sample = first; sample < first + static_cast<int64_t>(count); ++sample) {
        const int64_t number = sample / page_length;
        const size_t slot = number % pages;
        if (d_stamps[slot].load(std::memory_order_relaxed) != number + 1) {
            std::fill_n(&d_samples[slot * page_length], page_length, 0);
            d_bursts[slot] = burst;
            d_stamps[slot] = number + 1;
        }
        d_samples[sample % length] = *samples++;
    }
}

std::pair<const Sample*, uint32_t> Track::page(int64_t number) const
{
    if (number < 0 || d_stamps[number % pages] != number + 1) {
        return {nullptr, 0};
    }
    return {&d_samples[number % pages * page_length], d_bursts[number % pages]};
}

/// It starts as zeros, and only the pages that are touched take up memory.
struct SharedAir::Memory {
    std::atomic<uint32_t> changes;
    std::atomic<bool> started;
    std::array<NodeState, max_nodes> node_states;
};

SharedAir::SharedAir(const Settings& settings)
    : d_settings(settings), d_name(concat("/coopnet-air-", getuid(), "-", settings.air))
{
    try {
        attach();
    } catch (...) {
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
    if (!held_by_another(0, max_nodes)) {
        check(ftruncate(d_file, 0) == 0 && ftruncate(d_file, sizeof(Memory)) == 0,
              "cannot size its shared memory");
    } else {
        require(status.st_size == sizeof(Memory), "virtual air: another release is running on it");
    }
    require(lock(d_settings.node, F_WRLCK, false),
            "virtual air: this node is already running in another process");
    // Claim the space now: a full /dev/shm would otherwise end in SIGBUS.
    const size_t tracks = offsetof(Memory, node_states) + d_settings.node * sizeof(NodeState);
    const size_t size = offsetof(NodeState, tracks) + d_settings.channels * sizeof(Track);
    errno = posix_fallocate(d_file, static_cast<off_t>(tracks), static_cast<off_t>(size));
    check(errno == 0, "no room in /dev/shm");

    void* memory = mmap(nullptr, sizeof(Memory), PROT_READ | PROT_WRITE, MAP_SHARED, d_file, 0);
    check(memory != MAP_FAILED,
          "cannot map its shared memory"); // NOLINT(performance-no-int-to-ptr)
    d_memory = static_cast<Memory*>(memory);
    own().active = false;
    lock(door, F_UNLCK, false);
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
    if (present >= d_settings.quorum) {
        d_memory->started = true;
    }
    advance(now);
    return now;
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
    return d_memory->started;
}

bool SharedAir::wait_for(double time, std::chrono::microseconds timeout)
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

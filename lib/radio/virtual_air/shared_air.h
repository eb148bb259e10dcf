// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "settings.h"

#include <array>
#include <atomic>
#include <chrono>

namespace gr::coopnet::air {

/// The recent past and the near future of what one channel sends, by its own sample numbers.
/// Its owner writes only beyond its horizon and others read only before it, so it needs no lock.
class Track
{
public:
    static constexpr int64_t max_length = 1 << 20;
    static constexpr int64_t page_length = 64;

    /// Makes it a ring of `length` samples, a power of two. The memory beyond is never touched.
    void use(int64_t length) { d_last_page = length / page_length - 1; }
    static size_t bytes_used(int64_t length);

    void write(int64_t first, const Sample* samples, size_t count, uint32_t burst);

    /// The samples of a page and the burst that they belong to; null where nothing was sent.
    std::pair<const Sample*, uint32_t> page(int64_t number) const;

private:
    static constexpr size_t pages = max_length / page_length;

    std::atomic<int64_t> d_last_page;
    // A page counts only while it bears its own number, so nobody has to erase the past.
    std::array<std::atomic<int64_t>, pages> d_stamps;
    std::array<uint32_t, pages> d_bursts;
    std::array<Sample, max_length> d_samples;
};

/// What the other nodes know of one.
struct NodeState {
    /// Whether it is receiving, and so takes part in the passing of time.
    std::atomic<bool> active;
    /// The air time up to which its host has had samples.
    std::atomic<double> position;
    /// The air time before which it can start no more transmissions.
    std::atomic<double> horizon;
    std::atomic<double> clock_error;
    std::atomic<double> tx_frequency;
    std::atomic<uint32_t> bursts;
    std::array<Track, max_channels> tracks;
};

/// One node's hold on the memory that all share. A file lock marks its state, so the kernel
/// frees the state of a process that is killed.
class SharedAir
{
public:
    explicit SharedAir(const Settings& settings);
    ~SharedAir();
    SharedAir(const SharedAir&) = delete;
    SharedAir& operator=(const SharedAir&) = delete;

    NodeState& own();
    const NodeState& node_state(size_t node) const;

    /// Starts taking part, at the present air time, which it returns.
    double join();
    /// The air time by the wall clock, which is 0 until the quorum has joined.
    double wall_time() const;
    void advance(double position);
    void leave();

    /// Waits until all that is sent before `time` is known. False if that takes too long.
    bool wait_for(double time, std::chrono::microseconds timeout);

private:
    struct Memory;

    void attach();
    void claim(const void* start, size_t bytes) const;
    bool wait_for_others(double time, std::chrono::microseconds timeout);
    bool lock(size_t byte, short type, bool wait) const;
    bool held_by_another(size_t first, size_t count) const;
    bool known_until(double time, bool check_for_deaths);
    void announce();

    const Settings& d_settings;
    std::string d_name;
    int d_file = -1;
    Memory* d_memory = nullptr;
};

} // namespace gr::coopnet::air

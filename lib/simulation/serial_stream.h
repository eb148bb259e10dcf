// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::coopnet {

/// Memory in powers of two. What came back last goes out first, because it is still in the cache.
class MemoryPool
{
public:
    struct alignas(64) Line {
        std::array<std::byte, 64> bytes;
    };
    using Memory = std::unique_ptr<Line[]>; // NOLINT(*-avoid-c-arrays): a vector would clear it

    /// 2^`order` bytes.
    Memory take(size_t order);
    void give(size_t order, Memory memory) { d_free[order].push_back(std::move(memory)); }

private:
    std::array<std::vector<Memory>, 64> d_free;
};

/// A stream between blocks that share a thread. It holds memory only while items are unread.
class SerialStream
{
public:
    SerialStream(size_t item_size, MemoryPool& pool) : d_item_size(item_size), d_pool(pool) {}

    /// Gives the reader's number.
    size_t add_reader();
    void drop_reader(size_t reader);
    size_t available(size_t reader) const { return d_written - d_readers[reader].next; }
    const void* items(size_t reader) const { return at(d_readers[reader].next); }
    void consume(size_t reader, size_t items);

    /// The items that the slowest reader has yet to read.
    size_t unread() const { return d_written - d_oldest; }
    /// The same, of the readers that were dropped.
    size_t unwanted() const;
    /// Valid until the next call of anything else.
    void* room_for(size_t items);
    void produce(size_t items);

    void end() { d_ended = true; }
    bool has_ended() const { return d_ended; }

private:
    struct Reader {
        uint64_t next = 0;
        bool dropped = false;
    };

    std::byte* at(uint64_t item) const;
    void forget_what_is_read();

    size_t d_item_size;
    MemoryPool& d_pool;
    MemoryPool::Memory d_memory;
    /// Never falls, so that a stream does not grow again for every batch.
    size_t d_order = 12;
    /// The items at the start of the memory, the oldest unread, and the next to be written.
    uint64_t d_first = 0, d_oldest = 0, d_written = 0;
    std::vector<Reader> d_readers;
    bool d_ended = false;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/serial_stream.h"

#include <algorithm>
#include <cstring>

namespace gr::coopnet {

MemoryPool::Memory MemoryPool::take(size_t order)
{
    if (d_free[order].empty()) {
        return Memory(new Line[(size_t{1} << order) / sizeof(Line)]);
    }
    Memory memory = std::move(d_free[order].back());
    d_free[order].pop_back();
    return memory;
}

size_t SerialStream::add_reader()
{
    d_readers.emplace_back();
    return d_readers.size() - 1;
}

void SerialStream::drop_reader(size_t reader)
{
    d_readers[reader].dropped = true;
    forget_what_is_read();
}

void SerialStream::consume(size_t reader, size_t items)
{
    d_readers[reader].next += items;
    forget_what_is_read();
}

size_t SerialStream::unwanted() const
{
    size_t most = 0;
    for (const Reader& reader : d_readers) {
        most = std::max<size_t>(most, reader.dropped ? d_written - reader.next : 0);
    }
    return most;
}

void* SerialStream::room_for(size_t items)
{
    const auto fits = [&](size_t count) { return count * d_item_size <= size_t{1} << d_order; };
    if (d_memory && fits(d_written - d_first + items)) {
        return at(d_written);
    }
    // Twice what is kept, so that moving it costs less than writing it did.
    const size_t old_order = d_order;
    while (!fits(2 * unread() + items)) {
        ++d_order;
    }
    MemoryPool::Memory memory = d_pool.take(d_order);
    if (d_memory) {
        std::memcpy(memory.get(), at(d_oldest), unread() * d_item_size);
        d_pool.give(old_order, std::move(d_memory));
    }
    d_memory = std::move(memory);
    d_first = d_oldest;
    return at(d_written);
}

void SerialStream::produce(size_t items)
{
    d_written += items;
    forget_what_is_read();
}

std::byte* SerialStream::at(uint64_t item) const
{
    auto* bytes = reinterpret_cast<std::byte*>(d_memory.get());
    return d_memory ? bytes + (item - d_first) * d_item_size : nullptr;
}

void SerialStream::forget_what_is_read()
{
    d_oldest = d_written;
    for (const Reader& reader : d_readers) {
        d_oldest = reader.dropped ? d_oldest : std::min(d_oldest, reader.next);
    }
    if (d_memory && unread() == 0) {
        d_pool.give(d_order, std::move(d_memory));
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
// One frame per SIMD lane: the storage, and the loop that keeps the lanes busy.

// Highway includes this file once per instruction set.
#if defined(COOPNET_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef COOPNET_LANES_INL_H
#undef COOPNET_LANES_INL_H
#else
#define COOPNET_LANES_INL_H
#endif

#include "fixed_llr-inl.h"

#include <gnuradio/coopnet/kernels/iterations.h>

#include <hwy/aligned_allocator.h>
#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <array>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// A frame of the batch, and the lane that it occupies.
struct Seat {
    size_t lane;
    size_t frame;
    size_t iterations;
};
using Seats = std::vector<Seat>;

/// Rows of one vector each, initially zero.
template <class D>
class LaneArray
{
public:
    using T = hn::TFromD<D>;

    explicit LaneArray(size_t rows)
        : d_rows(rows), d_data(hwy::AllocateAligned<T>((rows + 1) * lanes()))
    {
        if (!d_data) {
            throw std::bad_alloc();
        }
        std::fill_n(d_data.get(), rows * lanes(), 0);
    }

    static size_t lanes() { return hn::Lanes(D()); }
    T* data() const { return d_data.get(); }
    hn::Vec<D> get(size_t row) const { return hn::Load(D(), data() + row * lanes()); }
    void set(size_t row, hn::Vec<D> value) { hn::Store(value, D(), data() + row * lanes()); }

    /// Sets the seats' lanes to `value`, in at most the first `rows` rows.
    void fill(const Seats& seats, T value, size_t rows = SIZE_MAX)
    {
        const D d;
        T* chosen = data() + d_rows * lanes(); // the spare row
        std::fill_n(chosen, lanes(), 0);
        for (const Seat& seat : seats) {
            chosen[seat.lane] = 1;
        }
        const auto mask = hn::Eq(get(d_rows), hn::Set(d, 1));
        T* end = data() + std::min(rows, d_rows) * lanes();
        for (T* row = data(); row < end; row += lanes()) {
            hn::Store(hn::IfThenElse(mask, hn::Set(d, value), hn::Load(d, row)), d, row);
        }
    }

    /// Quantises each seat's frame of `length` soft values into its lane, from `first_row` on.
    void load(const Seats& seats, const float* llr, size_t length, size_t first_row)
    {
        std::array<int16_t, tile_rows> values{};
        for (size_t start = 0; start < length; start += tile_rows) {
            const size_t count = std::min(tile_rows, length - start);
            for (const Seat& seat : seats) {
                quantise(llr + seat.frame * length + start, count, values.data());
                int16_t* column = data() + (first_row + start) * lanes() + seat.lane;
                for (size_t i = 0; i < count; ++i) {
                    column[i * lanes()] = values[i];
                }
            }
        }
    }

    /// Writes the first `length` rows of each seat's lane to its frame of `out`.
    void store(const Seats& seats, size_t length, Decoded out) const
    {
        for (size_t start = 0; start < length; start += tile_rows) {
            const size_t count = std::min(tile_rows, length - start);
            for (const Seat& seat : seats) {
                const int16_t* column = data() + start * lanes() + seat.lane;
                const size_t first = seat.frame * length + start;
                for (size_t i = 0; out.bits != nullptr && i < count; ++i) {
                    out.bits[first + i] = static_cast<uint16_t>(column[i * lanes()]) >> 15;
                }
                for (size_t i = 0; out.posteriors != nullptr && i < count; ++i) {
                    out.posteriors[first + i] = to_llr(column[i * lanes()]);
                }
            }
        }
    }

private:
    // Transposing a tile at a time keeps its rows in the first-level cache for all the seats.
    static constexpr size_t tile_rows = 256;

    size_t d_rows;
    hwy::AlignedFreeUniquePtr<T[]> d_data; // NOLINT(modernize-avoid-c-arrays)
};

/// A view of a LaneArray. A loop that holds one by value keeps its pointer in a register.
template <class D>
class LaneRows
{
public:
    explicit LaneRows(LaneArray<D>& array) : d_data(array.data()) {}

    hn::Vec<D> get(size_t row) const { return hn::Load(D(), d_data + row * hn::Lanes(D())); }
    void set(size_t row, hn::Vec<D> value) { hn::Store(value, D(), d_data + row * hn::Lanes(D())); }
    void prefetch(size_t row) const { hwy::Prefetch(d_data + row * hn::Lanes(D())); }

private:
    hn::TFromD<D>* d_data;
};

/// Decodes a batch. A lane takes the next frame as soon as its own is finished, so a slow frame
/// holds up only its own lane.
///
/// `Decoder<D>` is built from the job, and has load(seats), store(seats, out) and iterate(), whose
/// result is negative in the lanes that fail a parity check.
template <template <class> class Decoder, class D, class Job>
void decode_in_lanes(D /*d*/, const Job& job, size_t frames, Iterations iterations, Decoded out)
{
    Decoder<D> decoder(job);
    LaneArray<D> failing(1);
    Seats busy;
    Seats vacant;
    for (size_t lane = 0; lane < failing.lanes(); ++lane) {
        vacant.push_back({lane, 0, 0});
    }
    for (size_t next_frame = 0; next_frame < frames || !busy.empty();) {
        vacant.resize(std::min(vacant.size(), frames - next_frame));
        for (Seat& seat : vacant) {
            seat = {seat.lane, next_frame++, 0};
            busy.push_back(seat);
        }
        if (!vacant.empty()) {
            decoder.load(vacant);
        }

        failing.set(0, decoder.iterate());

        Seats still_busy;
        vacant.clear();
        for (Seat seat : busy) {
            const bool converged = failing.data()[seat.lane] >= 0;
            const bool finished =
                ++seat.iterations == iterations.limit || (iterations.early_stop && converged);
            if (out.converged != nullptr) {
                out.converged[seat.frame] = static_cast<uint8_t>(converged);
            }
            (finished ? vacant : still_busy).push_back(seat);
        }
        busy.swap(still_busy);
        decoder.store(vacant, out);
    }
}

/// The same, on short vectors if the batch is small: they need less memory and cache.
template <template <class> class Decoder, class T = int16_t, class Job>
void decode_batch(const Job& job, size_t frames, Iterations iterations, Decoded out)
{
    constexpr size_t few = 16 / sizeof(T);
    if (frames <= few) { // NOLINT(bugprone-branch-clone): alike only where vectors are that short
        decode_in_lanes<Decoder>(hn::CappedTag<T, few>(), job, frames, iterations, out);
    } else {
        decode_in_lanes<Decoder>(hn::ScalableTag<T>(), job, frames, iterations, out);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

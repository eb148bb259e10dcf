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
#include <type_traits>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// A frame of the batch, and the lane that it occupies.
struct Assignment {
    size_t lane;
    size_t frame;
    size_t iterations;
};
using Assignments = std::vector<Assignment>;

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

    /// Sets the assignments' lanes to `value`, in at most the first `rows` rows.
    void fill(const Assignments& assignments, T value, size_t rows = SIZE_MAX)
    {
        const D d;
        const auto mask = mask_of(assignments);
        T* end = data() + std::min(rows, d_rows) * lanes();
        for (T* row = data(); row < end; row += lanes()) {
            hn::Store(hn::IfThenElse(mask, hn::Set(d, value), hn::Load(d, row)), d, row);
        }
    }

    /// Quantises each assignment's frame of `length` soft values into its lane, from `first_row`
    /// on.
    void load(const Assignments& assignments, const float* llr, size_t length, size_t first_row)
    {
        load(assignments, llr, length, first_row, quantise<T>);
    }

    /// The same, by `convert(given, count, values)` on a multiple of 4 values, or on all the rest.
    template <class Convert>
    void load(const Assignments& assignments, const float* frames, size_t length, size_t first_row,
              Convert convert)
    {
        HWY_ALIGN Tile tile;
        HWY_ALIGN Tile spare;
        const bool whole = most_lanes(assignments);
        const auto mask = mask_of(assignments);
        if (whole) {
            tile.fill(0);
        }
        for (size_t start = 0; start < length; start += tile_rows) {
            const size_t count = std::min(tile_rows, length - start);
            T* rows = data() + (first_row + start) * lanes();
            for (const Assignment& assignment : assignments) {
                const float* given = frames + assignment.frame * length + start;
                // The processor cannot follow so many streams by itself.
                for (size_t i = count; i < std::min(2 * count, length - start); i += 16) {
                    hwy::Prefetch(given + i);
                }
                T* values = &tile[assignment.lane * tile_rows];
                convert(given, count, values);
                for (size_t i = 0; !whole && i < count; ++i) {
                    rows[i * lanes() + assignment.lane] = values[i];
                }
            }
            if (whole) {
                const T* fresh = transposed(tile.data(), lanes(), tile, spare);
                for (size_t i = 0; i < count * lanes(); i += lanes()) {
                    const auto kept = hn::Load(D(), rows + i);
                    hn::Store(hn::IfThenElse(mask, hn::Load(D(), fresh + i), kept), D(), rows + i);
                }
            }
        }
    }

    /// Copies the assignments' lanes of a wider array into lanes 0, 1, 2 and so on.
    template <class Wide>
    void take(const Assignments& assignments, const LaneArray<Wide>& wide)
    {
        std::array<size_t, hn::MaxLanes(D())> from{};
        std::transform(assignments.begin(), assignments.end(), from.begin(),
                       [](Assignment assignment) { return assignment.lane; });
        const T* in = wide.data();
        for (T *row = data(), *end = row + d_rows * lanes(); row < end; row += lanes()) {
            for (size_t lane = 0; lane < lanes(); ++lane) {
                row[lane] = in[from[lane]];
            }
            in += wide.lanes();
        }
    }

    /// Writes the first `length` rows of each assignment's lane to its frame of `out`.
    void store(const Assignments& assignments, size_t length, Decoded out) const
    {
        HWY_ALIGN Tile tile;
        HWY_ALIGN Tile spare;
        for (size_t start = 0; start < length; start += tile_rows) {
            const size_t count = std::min(tile_rows, length - start);
            const T* rows = data() + start * lanes();
            if (most_lanes(assignments) && count == tile_rows) {
                const T* columns = transposed(rows, tile_rows, tile, spare);
                for (const Assignment& assignment : assignments) {
                    write(columns + assignment.lane * count, 1, count,
                          assignment.frame * length + start, out);
                }
            } else {
                for (const Assignment& assignment : assignments) {
                    write(rows + assignment.lane, lanes(), count, assignment.frame * length + start,
                          out);
                }
            }
        }
    }

private:
    // Transposing a tile at a time keeps its rows in the first-level cache for all the assignments.
    static constexpr size_t tile_rows = 128;
    using Tile = std::array<T, tile_rows * hn::MaxLanes(D())>;

    /// Whether moving every lane by vectors is cheaper than moving these one value at a time.
    static bool most_lanes(const Assignments& assignments)
    {
        return lanes() > 1 && 2 * assignments.size() > lanes();
    }

    hn::Mask<D> mask_of(const Assignments& assignments)
    {
        T* chosen = data() + d_rows * lanes(); // the spare row
        std::fill_n(chosen, lanes(), 0);
        for (const Assignment& assignment : assignments) {
            chosen[assignment.lane] = 1;
        }
        return hn::Eq(get(d_rows), hn::Set(D(), 1));
    }

    /// Transposes a tile of `rows` rows into `a` or `b`; it may start in `a`. Interleaving its two
    /// halves rotates the bits of every index by one place.
    static const T* transposed(const T* from, size_t rows, Tile& a, Tile& b)
    {
        const size_t half = tile_rows * lanes() / 2;
        for (; rows > 1; rows /= 2) {
            T* to = from == b.data() ? a.data() : b.data();
            for (size_t i = 0; i < half; i += lanes()) {
                hn::StoreInterleaved2(hn::Load(D(), from + i), hn::Load(D(), from + half + i), D(),
                                      to + 2 * i);
            }
            from = to;
        }
        return from;
    }

    static HWY_INLINE void write(const T* HWY_RESTRICT values, size_t stride, size_t count,
                                 size_t first, Decoded out)
    {
        for (size_t i = 0; out.bits != nullptr && i < count; ++i) {
            out.bits[first + i] = static_cast<uint8_t>(values[i * stride] < 0);
        }
        for (size_t i = 0; out.posteriors != nullptr && i < count; ++i) {
            out.posteriors[first + i] = to_llr(values[i * stride]);
        }
    }

    size_t d_rows;
    hwy::AlignedFreeUniquePtr<T[]> d_data; // NOLINT(modernize-avoid-c-arrays)
};

/// Short vectors, for a few frames.
template <class T>
using FewLanes = hn::CappedTag<T, 16 / sizeof(T)>;

template <class Decoder, class D, class = void>
constexpr bool can_take_frames = false;
template <class Decoder, class D>
constexpr bool can_take_frames<Decoder, D, std::void_t<decltype(&Decoder::template take<D>)>> =
    true;

/// One iteration. Stores the frames that it finishes, and returns the assignments that they leave.
template <class D, class Decoder>
Assignments iterate_assignments(D d, Decoder& decoder, Assignments& busy, Iterations iterations,
                                Decoded out)
{
    std::array<hn::TFromD<D>, hn::MaxLanes(D())> failing{};
    hn::StoreU(decoder.iterate(), d, failing.data());
    Assignments still_busy;
    Assignments vacant;
    for (Assignment assignment : busy) {
        const bool converged = failing[assignment.lane] >= 0;
        const bool finished =
            ++assignment.iterations == iterations.limit || (iterations.early_stop && converged);
        if (out.converged != nullptr) {
            out.converged[assignment.frame] = static_cast<uint8_t>(converged);
        }
        (finished ? vacant : still_busy).push_back(assignment);
    }
    busy.swap(still_busy);
    decoder.store(vacant, out);
    return vacant;
}

/// Decodes a batch. A lane takes the next frame as soon as its own is finished, so a slow frame
/// holds up only its own lane.
///
/// `Decoder<D>` is built from the job, and has load(assignments), store(assignments, out) and
/// iterate(), whose result is negative in the lanes that fail a parity check. If it also has
/// take(assignments, wider decoder), the batch's last few frames finish on short vectors.
template <template <class> class Decoder, class D, class Job>
void decode_in_lanes(D d, const Job& job, size_t frames, Iterations iterations, Decoded out)
{
    using Few = FewLanes<hn::TFromD<D>>;
    constexpr bool narrows =
        can_take_frames<Decoder<D>, D> && hn::MaxLanes(D()) > hn::MaxLanes(Few());
    const size_t left_over = narrows ? hn::Lanes(Few()) : 0;

    Decoder<D> decoder(job);
    Assignments busy;
    Assignments vacant;
    for (size_t lane = 0; lane < hn::Lanes(d); ++lane) {
        vacant.push_back({lane, 0, 0});
    }
    for (size_t next_frame = 0; next_frame < frames || busy.size() > left_over;) {
        vacant.resize(std::min(vacant.size(), frames - next_frame));
        for (Assignment& assignment : vacant) {
            assignment = {assignment.lane, next_frame++, 0};
            busy.push_back(assignment);
        }
        if (!vacant.empty()) {
            decoder.load(vacant);
        }
        vacant = iterate_assignments(d, decoder, busy, iterations, out);
    }
    if constexpr (narrows) {
        if (!busy.empty()) {
            Decoder<Few> narrow(job);
            narrow.take(busy, decoder);
            for (size_t lane = 0; lane < busy.size(); ++lane) {
                busy[lane].lane = lane;
            }
            while (!busy.empty()) {
                iterate_assignments(Few(), narrow, busy, iterations, out);
            }
        }
    }
}

/// The same, on short vectors if the batch is small: they need less memory and cache.
template <template <class> class Decoder, class T = int16_t, class Job>
void decode_batch(const Job& job, size_t frames, Iterations iterations, Decoded out)
{
    constexpr size_t few = 16 / sizeof(T);
    if (frames <= few) { // NOLINT(bugprone-branch-clone): alike only where vectors are that short
        decode_in_lanes<Decoder>(FewLanes<T>(), job, frames, iterations, out);
    } else {
        decode_in_lanes<Decoder>(hn::ScalableTag<T>(), job, frames, iterations, out);
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

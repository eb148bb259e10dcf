// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/error_meter.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <numeric>

namespace gr::coopnet {
namespace {

/// Adds a frame to the counts, or with a `sign` of -1 takes it out again.
void tally(error_counts& counts, int64_t sign, size_t bits, uint32_t bit_errors)
{
    counts.frames += sign;
    counts.frame_errors += bit_errors > 0 ? sign : 0;
    counts.bits += sign * bits;
    counts.bit_errors += sign * bit_errors;
}

void write_ratio(float* out, size_t frame, uint64_t errors, uint64_t trials)
{
    if (out != nullptr) {
        out[frame] = static_cast<float>(errors) / static_cast<float>(trials);
    }
}

} // namespace

// The bits sent wait here while their frames fill a decoder's lanes.
error_meter::error_meter(int64_t frame_length, int64_t window, int64_t max_frame_errors)
    : frame_block("error_meter",
                  {frames_of<uint8_t>(frame_length), frames_of<uint8_t>(frame_length)},
                  {optional_frames_of<float>(1), optional_frames_of<float>(1)}, buffering::waiting),
      d_frame_length(checked_frame_length(frame_length)),
      d_window(require_range("window", window, 0, max_window)),
      d_max_frame_errors(require_non_negative("max_frame_errors", max_frame_errors))
{
}

error_counts error_meter::counts() const
{
    const std::scoped_lock lock(d_mutex);
    return d_total;
}

void error_meter::reset()
{
    const std::scoped_lock lock(d_mutex);
    d_total = d_recent = {};
    d_recent_frames.clear();
}

void error_meter::count(uint32_t bit_errors)
{
    tally(d_total, 1, d_frame_length, bit_errors);
    tally(d_recent, 1, d_frame_length, bit_errors);
    if (d_window > 0) {
        d_recent_frames.push_back(bit_errors);
    }
    if (d_recent_frames.size() > d_window) {
        tally(d_recent, -1, d_frame_length, d_recent_frames.front());
        d_recent_frames.pop_front();
    }
}

void error_meter::process(frame_batch& batch)
{
    const std::scoped_lock lock(d_mutex);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* sent = batch.in<uint8_t>(0) + frame * d_frame_length;
        const uint8_t* received = batch.in<uint8_t>(1) + frame * d_frame_length;
        count(std::inner_product(sent, sent + d_frame_length, received, uint32_t{0}, std::plus<>(),
                                 std::not_equal_to<>()));
        write_ratio(batch.out<float>(0), frame, d_recent.frame_errors, d_recent.frames);
        write_ratio(batch.out<float>(1), frame, d_recent.bit_errors, d_recent.bits);
        if (d_max_frame_errors > 0 && d_total.frame_errors == d_max_frame_errors) {
            batch.frames = frame + 1;
            batch.last = true;
        }
    }
}

} // namespace gr::coopnet

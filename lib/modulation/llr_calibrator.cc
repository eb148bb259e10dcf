// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/llr_calibrator.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {

llr_calibrator::llr_calibrator(int64_t frame_length, int64_t window, std::optional<double> snr_db)
    : frame_block("llr_calibrator", {frames_of<float>(checked_frame_length(frame_length))},
                  {frames_of<float>(frame_length)}),
      d_frame_length(frame_length),
      d_window(require_range("window", window, min_window, max_window)), d_snr_db(snr_db)
{
    require(std::abs(snr_db.value_or(0)) <= 30, "snr_db must be from -30 to 30 dB, not ",
            snr_db.value_or(0));
}

void llr_calibrator::reset()
{
    d_magnitudes.clear();
    d_seen = d_seen_when_measured = 0;
    d_scale = 1;
}

void llr_calibrator::measure(const float* values)
{
    for (size_t i = 0; i < d_frame_length; ++i) {
        if (std::isnormal(values[i])) { // erasures and certainties have no scale
            d_magnitudes.resize(std::min<uint64_t>(d_seen + 1, d_window));
            d_magnitudes[d_seen++ % d_window] = std::abs(values[i]);
        }
    }
    // Short frames share a measurement, which takes the whole window's time.
    if (4 * (d_seen - d_seen_when_measured) > d_magnitudes.size()) {
        d_scale = llr_scale(d_magnitudes, d_snr_db);
        d_seen_when_measured = d_seen;
    }
}

void llr_calibrator::process(frame_batch& batch)
{
    for (size_t first = 0; first < batch.frames * d_frame_length; first += d_frame_length) {
        const float* values = batch.in<float>(0) + first;
        measure(values);
        std::transform(values, values + d_frame_length, batch.out<float>(0) + first,
                       [scale = scale()](float value) {
                           return std::isnan(value) ? 0 : static_cast<float>(scale * value);
                       });
    }
}

} // namespace gr::coopnet

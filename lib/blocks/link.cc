// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/link.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {

link::link(int64_t frame_length, double snr_db, const std::string& channel, int64_t seed)
    : frame_block(
          "link", {frames_of<gr_complex>(frame_length)},
          {frames_of<gr_complex>(frame_length), optional_frames_of<gr_complex>(frame_length)}),
      d_frame_length(checked_frame_length(frame_length)), d_fading(channel == "rayleigh"),
      d_seed(require_non_negative("seed", seed))
{
    require_choice("channel", channel, {"awgn", "rayleigh"});
    set_snr_db(snr_db);
    select_simd();
}

void link::set_snr_db(double snr_db) { d_snr_db = checked_snr_db(snr_db); }

double link::checked_snr_db(double snr_db)
{
    require(!std::isnan(snr_db), "snr_db must be a number of dB, not nan");
    return std::clamp(snr_db, -max_snr_db, max_snr_db);
}

void link::process(frame_batch& batch)
{
    const auto amplitude = static_cast<float>(std::pow(10.0, d_snr_db / 20));
    auto* gains = batch.out<gr_complex>(1);
    for (size_t index = 0; index < batch.frames; ++index) {
        const uint64_t frame = batch.first_frame + index;
        const size_t first = index * d_frame_length;
        const gr_complex gain = amplitude * (d_fading ? rayleigh_fade(d_seed, frame) : 1);
        pass_through_channel(d_seed, frame, gain, batch.in<gr_complex>(0) + first, d_frame_length,
                             batch.out<gr_complex>(0) + first);
        if (gains != nullptr) {
            std::fill_n(gains + first, d_frame_length, gain);
        }
    }
}

} // namespace gr::coopnet

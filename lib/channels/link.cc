// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/link.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {

link::link(int64_t frame_length, double snr_db, const std::string& channel,
           std::optional<int64_t> seed, int64_t fades, int64_t coherence, int64_t lead)
    : frame_block(
          "link", {frames_of<gr_complex>(frame_length)},
          {frames_of<gr_complex>(frame_length), optional_frames_of<gr_complex>(frame_length)}),
      d_frame_length(checked_frame_length(frame_length)), d_fading(channel == "rayleigh"),
      d_seed(seed), d_fades(require_range("fades", fades, 1, frame_length)),
      d_coherence(require_range("coherence", coherence, 1, 1'000'000)),
      d_lead(require_non_negative("lead", lead))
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

bool link::stop()
{
    d_seed.stop();
    return true;
}

void link::reset()
{
    check_frame_length();
    if (d_seed.start()) {
        report("same seed", noise_seed<link>::warning, false);
    }
}

void link::process(frame_batch& batch)
{
    const double snr_db = d_snr_db;
    const auto amplitude = static_cast<float>(std::pow(10.0, snr_db / 20));
    const size_t runs = d_fading ? d_fades : 1;
    auto* gains = batch.out<gr_complex>(1);
    for (size_t run = 0; run < batch.frames * runs; ++run) {
        const uint64_t frame = batch.first_frame + d_lead + run / runs;
        const size_t first = run * d_frame_length / runs;
        const size_t length = (run + 1) * d_frame_length / runs - first;
        const gr_complex fade =
            d_fading ? rayleigh_fade(d_seed.value(), frame / d_coherence * runs + run % runs) : 1;
        const gr_complex* sent = batch.in<gr_complex>(0) + first;
        gr_complex* received = batch.out<gr_complex>(0) + first;
        if (snr_db < max_snr_db) {
            pass_through_channel(d_seed.value(), frame * runs + run % runs, amplitude * fade, sent,
                                 length, received);
        } else {
            std::fill_n(received, length, 0);
            add_scaled(amplitude * fade, sent, length, received);
        }
        if (gains != nullptr) {
            std::fill_n(gains + first, length, amplitude * fade);
        }
    }
}

} // namespace gr::coopnet

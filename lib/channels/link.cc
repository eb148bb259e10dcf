// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/link.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {

link::link(int64_t frame_length, double snr_db, const std::string& channel,
           std::optional<int64_t> seed, int64_t fades, int64_t coherence, int64_t lead)
    : link(frame_length, snr_db, ChannelModel::named(channel), seed, fades, coherence, lead)
{
}

link::link(int64_t frame_length, double snr_db, std::shared_ptr<const ChannelModel> channel,
           std::optional<int64_t> seed, int64_t fades, int64_t coherence, int64_t lead)
    : frame_block(
          "link", {frames_of<gr_complex>(frame_length)},
          {frames_of<gr_complex>(frame_length), optional_frames_of<gr_complex>(frame_length)}),
      d_frame_length(checked_frame_length(frame_length)), d_channel(std::move(channel)),
      d_seed(seed), d_runs(require_range("fades", fades, 1, frame_length)),
      d_coherence(require_range("coherence", coherence, 1, 1'000'000)),
      d_lead(require_non_negative("lead", lead)), d_noise_seed(d_seed.value())
{
    if (d_channel->constant()) {
        d_runs = 1;
    }
    set_snr_db(snr_db);
    select_simd();
}

void link::serve_slot(uint64_t noise_key, size_t conversations, size_t logged_frames)
{
    d_noise_seed = noise_key == 0 ? d_seed.value() : threefry(~d_seed.value(), noise_key);
    d_conversations = conversations;
    d_hears_silence = true;
    d_energy = energy_log(logged_frames);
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
    const size_t longest_run = (d_frame_length + d_runs - 1) / d_runs;
    const auto draw = [this, longest_run](uint64_t seed, uint64_t first, size_t frames) {
        return d_channel->gains(seed, first, frames, longest_run);
    };
    d_fades.emplace(draw, d_seed.value(), longest_run, d_conversations);
    check_frame_length();
    if (d_seed.start()) {
        report("same seed", noise_seed<link>::warning, false);
    }
}

void link::process(frame_batch& batch)
{
    const double snr_db = d_snr_db;
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const size_t first = frame * d_frame_length;
        const gr_complex* sent = batch.in<gr_complex>(0) + first;
        gr_complex* received = batch.out<gr_complex>(0) + first;
        gr_complex* gains = batch.outputs.size() > 1 ? batch.out<gr_complex>(1) + first : nullptr;
        if (d_hears_silence && d_energy.note(batch.first_frame + frame, sent, d_frame_length)) {
            fill_with(0, d_frame_length, received);
            fill_with(0, gains == nullptr ? 0 : d_frame_length, gains);
        } else {
            pass_frame(batch.first_frame + frame + d_lead * d_conversations, snr_db, sent, received,
                       gains);
        }
    }
}

void link::pass_frame(uint64_t frame, double snr_db, const gr_complex* sent, gr_complex* received,
                      gr_complex* gains)
{
    const auto amplitude = static_cast<float>(std::pow(10.0, snr_db / 20));
    for (size_t run = 0; run < d_runs; ++run) {
        const size_t first = run * d_frame_length / d_runs;
        const size_t length = (run + 1) * d_frame_length / d_runs - first;
        const Fades::Fade fade = d_fades->at(frame % d_conversations,
                                             frame / d_conversations / d_coherence * d_runs + run);
        const gr_complex* in = sent + first;
        gr_complex* out = received + first;
        gr_complex gain = amplitude * fade.gains[0];
        if (fade.count > 1) {
            d_faded.resize(length);
            std::transform(in, in + length, fade.gains, d_faded.begin(), std::multiplies<>());
            in = d_faded.data();
            gain = amplitude;
        }
        if (snr_db < max_snr_db) {
            pass_through_channel(d_noise_seed, frame * d_runs + run, gain, in, length, out);
        } else {
            fill_with(0, length, out);
            add_scaled(gain, in, length, out);
        }
        if (gains != nullptr && fade.count == 1) {
            fill_with(gain, length, gains + first);
        } else if (gains != nullptr) {
            std::transform(fade.gains, fade.gains + length, gains + first,
                           [amplitude](gr_complex each) { return amplitude * each; });
        }
    }
}

} // namespace gr::coopnet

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
           std::optional<int64_t> seed, int64_t fades, int64_t coherence, int64_t lead,
           int64_t pilots)
    : frame_block(
          "link", {frames_of<gr_complex>(frame_length)},
          {frames_of<gr_complex>(frame_length), optional_frames_of<gr_complex>(frame_length)}),
      d_frame_length(checked_frame_length(frame_length)), d_channel(std::move(channel)),
      d_seed(seed), d_runs(require_range("fades", fades, 1, frame_length)),
      d_coherence(require_range("coherence", coherence, 1, 1'000'000)),
      d_lead(require_non_negative("lead", lead)), d_noise_seed(d_seed.value()),
      d_pilots(require_non_negative("pilots", pilots)), d_timing{1, d_frame_length, 0}
{
    require(d_channel->doppler() == 0 || (fades == 1 && coherence == 1),
            "the Doppler shift decides how long a fade lasts, so fades and coherence must be 1");
    if (d_channel->constant()) {
        d_runs = 1;
    }
    set_snr_db(snr_db);
    select_simd();
}

void link::serve_slot(uint64_t noise_key, FrameTiming timing, size_t logged_frames)
{
    d_noise_seed = noise_key == 0 ? d_seed.value() : threefry(~d_seed.value(), noise_key);
    d_timing = timing;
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
    d_fades.emplace(draw, d_seed.value(), longest_run, d_timing.conversations);
    check_frame_length();
    if (d_seed.start()) {
        report("same seed", noise_seed<link>::warning, false);
    }
}

void link::process(frame_batch& batch)
{
    const double snr_db = d_snr_db;
    const Level level{static_cast<float>(std::pow(10.0, snr_db / 20)), snr_db < max_snr_db};
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const size_t first = frame * d_frame_length;
        const gr_complex* sent = batch.in<gr_complex>(0) + first;
        gr_complex* received = batch.out<gr_complex>(0) + first;
        gr_complex* gains = batch.outputs.size() > 1 ? batch.out<gr_complex>(1) + first : nullptr;
        if (d_hears_silence && d_energy.note(batch.first_frame + frame, sent, d_frame_length)) {
            fill_with(0, d_frame_length, received);
            fill_with(0, gains == nullptr ? 0 : d_frame_length, gains);
        } else {
            pass_frame(batch.first_frame + frame + d_lead * d_timing.conversations, level, sent,
                       received, gains);
        }
    }
}

Fades::Fade link::fade_of(uint64_t frame, size_t run)
{
    if (d_channel->doppler() == 0) {
        const size_t turns = d_timing.conversations;
        return d_fades->at(frame % turns, frame / turns / d_coherence * d_runs + run);
    }
    d_track.resize(d_frame_length);
    d_channel->track(d_timing.seed_of(frame, d_seed.value()), d_timing.first_symbol(frame),
                     d_frame_length, d_track.data());
    return {d_track.data(), d_frame_length};
}

void link::pass_frame(uint64_t frame, Level level, const gr_complex* sent, gr_complex* received,
                      gr_complex* gains)
{
    const float amplitude = level.amplitude;
    for (size_t run = 0; run < d_runs; ++run) {
        const size_t first = run * d_frame_length / d_runs;
        const size_t length = (run + 1) * d_frame_length / d_runs - first;
        const Fades::Fade fade = fade_of(frame, run);
        const gr_complex* in = sent + first;
        gr_complex* out = received + first;
        gr_complex gain = amplitude * fade.gains[0];
        if (fade.count > 1) {
            d_faded.resize(length);
            std::transform(in, in + length, fade.gains, d_faded.begin(), std::multiplies<>());
            in = d_faded.data();
            gain = amplitude;
        }
        if (level.noisy) {
            pass_through_channel(d_noise_seed, frame * d_runs + run, gain, in, length, out);
        } else {
            fill_with(0, length, out);
            add_scaled(gain, in, length, out);
        }
        const gr_complex error = estimation_error(d_noise_seed, frame * d_runs + run, d_pilots);
        if (gains != nullptr && fade.count == 1) {
            fill_with(gain + error, length, gains + first);
        } else if (gains != nullptr) {
            std::transform(
                fade.gains, fade.gains + length, gains + first,
                [amplitude, error](gr_complex each) { return amplitude * each + error; });
        }
    }
}

} // namespace gr::coopnet

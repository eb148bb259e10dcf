// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/link.h>
#include <gnuradio/coopnet/mimo_link.h>

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/tpb_detail.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

size_t checked_rows(int64_t rows) { return require_range("rows", rows, 1, max_antennas); }

size_t checked_columns(int64_t columns)
{
    return require_range("columns", columns, 1, max_sensors + max_antennas);
}

/// The columns of a Fourier matrix over and over, each time turned by a further quarter. Any
/// 2 * rows of them in a row are orthogonal as real vectors.
std::vector<Gain> fourier_matrix(size_t rows, size_t columns)
{
    std::vector<Gain> matrix;
    for (size_t row = 0; row < rows; ++row) {
        for (size_t column = 0; column < columns; ++column) {
            const size_t repetition = column / rows;
            const double cycles = static_cast<double>(repetition) / 4 -
                                  static_cast<double>(row * column) / static_cast<double>(rows);
            matrix.emplace_back(std::polar(1.0, 2 * M_PI * cycles));
        }
    }
    return matrix;
}

size_t slots_per_frame(const std::vector<int64_t>& slots)
{
    size_t count = 1;
    for (const int64_t slot : slots) {
        count = std::max(count, require_range("slots", slot, 0, max_sensors) + 1);
    }
    return count;
}

} // namespace

mimo_channel::mimo_channel(int64_t rows, const std::vector<double>& snr_db,
                           const std::string& channel, int64_t seed, std::vector<Gain> matrix)
    : mimo_channel(rows, snr_db, ChannelModel::named(channel), seed, std::move(matrix))
{
}

mimo_channel::mimo_channel(int64_t rows, const std::vector<double>& snr_db,
                           std::shared_ptr<const ChannelModel> channel, int64_t seed,
                           std::vector<Gain> matrix, int64_t coherence, int64_t conversations)
    : frame_block("mimo_channel", {}, {frames_of<Gain>(rows * snr_db.size())}, buffering::deep),
      d_columns(checked_columns(static_cast<int64_t>(snr_db.size()))),
      d_coherence(require_range("coherence", coherence, 1, 1'000'000)), d_model(std::move(channel)),
      d_seed(require_non_negative("seed", seed)), d_timing{require_range("conversations",
                                                                         conversations, 1,
                                                                         1'000'000)},
      d_matrix(std::move(matrix))
{
    require(d_matrix.empty() || d_model->constant(), "a given matrix needs channel 'awgn'");
    if (d_matrix.empty()) {
        // Equal gains would make a singular matrix. A model that scatters has phases of its own.
        d_matrix = d_model->scatters() ? std::vector<Gain>(checked_rows(rows) * d_columns, 1)
                                       : fourier_matrix(checked_rows(rows), d_columns);
    }
    const auto draw = [model = d_model, pairs = d_matrix.size()](uint64_t own_seed, uint64_t first,
                                                                 size_t frames) {
        return model->matrices(own_seed, first, frames, pairs);
    };
    d_fades.emplace(draw, d_seed, d_matrix.size(), d_timing.conversations);
    require(d_matrix.size() == checked_rows(rows) * d_columns, "matrix must have ", rows,
            " rows of ", d_columns, " entries, not ", d_matrix.size(), " entries");
    set_snr_db(snr_db);
}

void mimo_channel::set_snr_db(const std::vector<double>& snr_db)
{
    require(snr_db.size() == d_columns, "snr_db must have ", d_columns, " values");
    std::vector<float> amplitudes(d_columns);
    std::transform(snr_db.begin(), snr_db.end(), amplitudes.begin(), [](double value) {
        return static_cast<float>(std::pow(10.0, link::checked_snr_db(value) / 20));
    });
    const std::scoped_lock lock(d_mutex);
    d_amplitudes = amplitudes;
}

void mimo_channel::serve_slot(FrameTiming timing, size_t pilots)
{
    require(timing.conversations == d_timing.conversations, "the conversations cannot change");
    d_timing = timing;
    d_pilots = pilots;
}

void mimo_channel::track(size_t entry, uint64_t frame, uint64_t offset, size_t count, Gain* gains)
{
    const FrameTiming timing{d_timing.conversations, d_timing.period, offset};
    d_model->track(threefry(timing.seed_of(frame, d_seed), entry), timing.first_symbol(frame),
                   count, gains);
    const std::scoped_lock lock(d_mutex);
    const Gain scale = d_matrix.at(entry) * d_amplitudes[entry % d_columns];
    std::transform(gains, gains + count, gains, [scale](Gain each) { return scale * each; });
}

size_t mimo_channel::frames_unread()
{
    const buffer_sptr stream = detail()->output(0);
    const gr::thread::scoped_lock lock(*stream->mutex());
    return (stream->bufsize() - stream->space_available()) / d_matrix.size();
}

// The buffer has room for thousands of states, which a change of SNR would have to wait out.
// The wait is here, because the scheduler rests a source that gives nothing for 250 ms.
size_t mimo_channel::wait_for_readers()
{
    const auto lead = static_cast<size_t>(buffering::deep);
    tpb_detail& events = detail()->d_tpb;
    while (!detail()->output(0)->done()) {
        if (const size_t unread = frames_unread(); unread < lead) {
            return lead - unread;
        }
        gr::thread::scoped_lock lock(events.mutex);
        events.output_cond.wait(lock, [&] { return events.output_changed; }); // stop() ends it
        events.output_changed = false;
    }
    return 0;
}

void mimo_channel::process(frame_batch& batch)
{
    batch.frames = std::min(batch.frames, wait_for_readers());
    batch.last = batch.frames == 0;
    const size_t turns = d_timing.conversations;
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        Gain* state = batch.out<Gain>(0) + frame * entries();
        const uint64_t number = batch.first_frame + frame;
        if (moves()) {
            for (size_t entry = 0; entry < entries(); ++entry) {
                track(entry, number, d_timing.offset, 1, state + entry);
            }
        } else {
            const Fades::Fade fade = d_fades->at(number % turns, number / turns / d_coherence);
            const std::scoped_lock lock(d_mutex);
            for (size_t entry = 0; entry < entries(); ++entry) {
                state[entry] =
                    d_matrix[entry] * fade.gains[entry] * d_amplitudes[entry % d_columns];
            }
        }
        for (size_t entry = 0; entry < entries() && d_pilots > 0; ++entry) {
            state[entry] += estimation_error(threefry(d_seed, d_timing.offset),
                                             number * entries() + entry, d_pilots);
        }
    }
}

mimo_link::mimo_link(int64_t frame_length, int64_t rows, int64_t columns,
                     std::optional<int64_t> seed, const std::vector<int64_t>& slots)
    : frame_block("mimo_link",
                  ports_of<Gain>(slots.empty() ? checked_columns(columns) : checked_rows(rows),
                                 checked_frame_length(frame_length) * slots_per_frame(slots)) +
                      ports_of<Gain>(1, rows * columns),
                  ports_of<Gain>(slots.empty() ? checked_rows(rows) : checked_columns(columns),
                                 frame_length)),
      d_frame_length(frame_length), d_rows(rows), d_columns(columns), d_seed(seed), d_slots(slots)
{
    require(slots.empty() || slots.size() == d_columns,
            "slots must have one entry for each of the ", columns, " columns, not ", slots.size());
}

bool mimo_link::stop()
{
    d_seed.stop();
    return true;
}

void mimo_link::reset()
{
    check_frame_length();
    if (d_seed.start()) {
        report("same seed", noise_seed<mimo_link>::warning, false);
    }
}

void mimo_link::process(frame_batch& batch)
{
    const bool reverse = !d_slots.empty();
    const size_t senders = batch.inputs.size() - 1;
    const size_t slots = slots_per_frame(d_slots);
    std::vector<Gain> weights(senders);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const Gain* state = batch.in<Gain>(senders) + frame * d_rows * d_columns;
        for (size_t port = 0; port < batch.outputs.size(); ++port) {
            for (size_t sender = 0; sender < senders; ++sender) {
                weights[sender] =
                    state[reverse ? sender * d_columns + port : port * d_columns + sender];
            }
            const size_t slot = frame * slots + (reverse ? d_slots[port] : 0);
            Gain* out = batch.out<Gain>(port) + frame * d_frame_length;
            mix_streams(weights.data(), 1, batch.ins<Gain>(senders, slot * d_frame_length),
                        d_frame_length, &out);
            pass_through_channel(threefry(d_seed.value(), port), batch.first_frame + frame, 1, out,
                                 d_frame_length, out);
        }
    }
}

} // namespace gr::coopnet

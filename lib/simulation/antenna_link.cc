// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/antenna_link.h>
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/mimo.h>
#include <gnuradio/coopnet/kernels/random.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

using Layout = antenna_link::Layout;

std::vector<frame_port> inputs_of(const Layout& layout)
{
    std::vector<frame_port> ports;
    for (size_t each = 0; layout.symbols > 0 && each < layout.records.size(); ++each) {
        ports.push_back(frames_of<Gain>(layout.records[each].length));
    }
    for (const auto& matrix : layout.matrices) {
        ports.push_back(frames_of<Gain>(matrix->entries()));
    }
    for (const auto& weights : layout.weights) {
        ports.push_back(frames_of<Gain>(weights.size()));
    }
    return ports;
}

std::vector<frame_port> outputs_of(const Layout& layout)
{
    const size_t antennas = layout.noise_keys.size();
    const size_t matrix = antennas * layout.records.size();
    if (layout.symbols == 0) {
        return {frames_of<Gain>(layout.subcarriers * matrix)};
    }
    return ports_of<Gain>(antennas, layout.symbols) +
           std::vector{optional_frames_of<Gain>(layout.symbols * matrix)};
}

size_t period_of(const Layout& layout)
{
    if (layout.symbols > 0 && layout.matrices.at(0)->moves()) {
        return layout.symbols;
    }
    return layout.weights.empty() ? 1 : layout.subcarriers;
}

} // namespace

antenna_link::antenna_link(Layout layout, uint64_t seed, size_t logged_frames)
    : frame_block("antenna_link", inputs_of(layout), outputs_of(layout)),
      d_layout(std::move(layout)), d_seed(seed), d_period(period_of(d_layout)),
      d_matrix_size(d_layout.noise_keys.size() * d_layout.records.size()),
      d_energy(d_layout.records.size(), energy_log(logged_frames)),
      d_silent(d_layout.records.size())
{
}

void antenna_link::reset()
{
    d_weights.clear();
    for (const auto& weights : d_layout.weights) {
        d_weights.insert(d_weights.end(), weights.begin(), weights.end());
    }
}

void antenna_link::find_gains(const frame_batch& batch, size_t frame,
                              const std::vector<const Gain*>& sent)
{
    size_t port = sent.size();
    d_channels.clear();
    for (const auto& source : d_layout.matrices) {
        const size_t size = source->entries();
        const Gain* matrix = batch.in<Gain>(port++) + frame * size;
        d_channels.insert(d_channels.end(), matrix, matrix + size);
    }
    Gain* kept = d_weights.data();
    for (const auto& first : d_layout.weights) {
        const Gain* weights = batch.in<Gain>(port++) + frame * first.size();
        if (std::any_of(weights, weights + first.size(), [](Gain w) { return w != Gain(); })) {
            std::copy_n(weights, first.size(), kept);
        }
        kept += first.size();
    }

    const uint64_t number = batch.first_frame + frame;
    for (size_t each = 0; each < sent.size(); ++each) {
        d_silent[each] = d_energy[each].note(number, sent[each], d_layout.symbols);
    }
    d_gains.assign(d_period * d_matrix_size, 0);
    for (const Path& path : d_layout.paths) {
        Gain* gain = &d_gains[path.antenna * d_layout.records.size() + path.transmission];
        const std::vector<Gain>& channel = channel_of(path.gain, number);
        for (size_t step = 0; step < d_period && !d_silent[path.transmission]; ++step) {
            gain[step * d_matrix_size] +=
                path.weight
                    ? channel[step] * d_weights.at(*path.weight + step % d_layout.subcarriers)
                    : channel[step];
        }
    }
}

const std::vector<Gain>& antenna_link::channel_of(size_t entry, uint64_t frame)
{
    d_track.assign(d_period, d_channels.at(entry));
    if (d_layout.matrices[0]->moves()) {
        auto matrix = d_layout.matrices.begin();
        for (; entry >= (*matrix)->entries(); ++matrix) {
            entry -= (*matrix)->entries();
        }
        // A sounding takes no time.
        const size_t count = d_layout.symbols > 0 ? d_period : 1;
        (*matrix)->track(entry, frame, d_layout.offset, count, d_track.data());
        std::fill(d_track.begin() + static_cast<std::ptrdiff_t>(count), d_track.end(), d_track[0]);
    }
    return d_track;
}

void antenna_link::add_estimation_errors(uint64_t frame)
{
    for (size_t entry = 0; entry < d_matrix_size && d_layout.pilots > 0; ++entry) {
        const size_t senders = d_layout.records.size();
        const uint64_t seed = threefry(d_seed, d_layout.noise_keys[entry / senders]);
        const Gain error =
            estimation_error(seed, frame * senders + entry % senders, d_layout.pilots);
        for (size_t step = 0; step < d_period && !d_silent[entry % senders]; ++step) {
            d_gains[step * d_matrix_size + entry] += error;
        }
    }
}

void antenna_link::mix(size_t antenna, const std::vector<const Gain*>& sent, Gain* out) const
{
    const Gain* row = &d_gains[antenna * sent.size()];
    if (d_period == 1) {
        mix_streams(row, 1, sent, d_layout.symbols, &out);
        return;
    }
    for (size_t symbol = 0; symbol < d_layout.symbols; ++symbol) {
        const Gain* gains = row + symbol % d_period * d_matrix_size;
        out[symbol] = 0;
        for (size_t each = 0; each < sent.size(); ++each) {
            out[symbol] += gains[each] * sent[each][symbol];
        }
    }
}

void antenna_link::process(frame_batch& batch)
{
    const size_t symbols = d_layout.symbols;
    const size_t antennas = symbols > 0 ? d_layout.noise_keys.size() : 0;
    const size_t gains_per_frame = (symbols > 0 ? symbols : d_layout.subcarriers) * d_matrix_size;
    std::vector<const Gain*> sent(symbols > 0 ? d_layout.records.size() : 0);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        for (size_t each = 0; each < sent.size(); ++each) {
            const Record& record = d_layout.records[each];
            sent[each] = batch.in<Gain>(each) + frame * record.length + record.start;
        }
        find_gains(batch, frame, sent);
        for (size_t antenna = 0; antenna < antennas; ++antenna) {
            Gain* out = batch.out<Gain>(antenna) + frame * symbols;
            mix(antenna, sent, out);
            pass_through_channel(threefry(d_seed, d_layout.noise_keys[antenna]),
                                 batch.first_frame + frame, 1, out, symbols, out);
        }
        add_estimation_errors(batch.first_frame + frame);
        Gain* gains = batch.out<Gain>(antennas);
        for (size_t first = 0; gains != nullptr && first < gains_per_frame;
             first += d_gains.size()) {
            std::copy_n(d_gains.begin(), std::min(d_gains.size(), gains_per_frame - first),
                        gains + frame * gains_per_frame + first);
        }
    }
}

} // namespace gr::coopnet

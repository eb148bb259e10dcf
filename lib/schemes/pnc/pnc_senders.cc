// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/pnc_senders.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

std::vector<frame_port> streams_and_state(size_t frame_length, const NetworkShape& shape,
                                          int64_t states)
{
    const size_t gains =
        require_range("states", states, 1, static_cast<int64_t>(frame_length)) * shape.state_size();
    require(gains <= frame_block::max_frame_length, "so many states do not fit in a frame");
    return ports_of<Gain>(shape.sensors, frame_length) + ports_of<Gain>(1, gains);
}

} // namespace

pnc_precoder::pnc_precoder(int64_t frame_length, NetworkShape shape, const std::string& precoder,
                           double alpha, int64_t states)
    : frame_block("pnc_precoder",
                  streams_and_state(checked_frame_length(frame_length), shape, states),
                  ports_of<Gain>(shape.destination_antennas, frame_length) +
                      ports_of<Gain>(1, states * shape.relay_antennas * 2 * shape.sensors)),
      d_shape(shape), d_runs{static_cast<size_t>(frame_length), static_cast<size_t>(states)},
      d_align(require_choice("precoder", precoder, {"align", "none"}) == 0), d_alpha(alpha)
{
    require(alpha == 0 || (1e-6 <= alpha && alpha <= 1e6), "alpha must be from 1e-6 to 1e6, not ",
            alpha);
}

void pnc_precoder::process(frame_batch& batch)
{
    const size_t streams = d_shape.sensors;
    const size_t antennas = d_shape.destination_antennas;
    std::vector<Gain> weights(antennas * streams);
    for (size_t index = 0; index < batch.frames * d_runs.states; ++index) {
        design_precoder(d_shape, batch.in<Gain>(streams) + index * d_shape.state_size(), d_align,
                        d_alpha, weights.data(),
                        batch.out<Gain>(antennas) + index * d_shape.relay_antennas * 2 * streams);
        // The runs of a batch follow one another just as those of a frame do.
        const size_t first = d_runs.begin(index);
        mix_streams(weights.data(), antennas, batch.ins<Gain>(streams, first), d_runs.length(index),
                    batch.outs<Gain>(antennas, first).data());
    }
}

pnc_beamformer::pnc_beamformer(int64_t frame_length, NetworkShape shape,
                               const std::string& downlink, int64_t states)
    : frame_block("pnc_beamformer",
                  streams_and_state(checked_frame_length(frame_length), shape, states),
                  ports_of<Gain>(shape.relay_antennas, frame_length * slots(shape.sensors)) +
                      ports_of<Gain>(shape.sensors, states) +
                      ports_of<Gain>(1, states * shape.destination_antennas * shape.sensors)),
      d_shape(shape), d_runs{static_cast<size_t>(frame_length), static_cast<size_t>(states)},
      d_published(require_choice("downlink", downlink, {"matched", "published"}) == 1)
{
}

void pnc_beamformer::process(frame_batch& batch)
{
    const size_t sensors = d_shape.sensors;
    const size_t antennas = d_shape.relay_antennas;
    for (size_t index = 0; index < batch.frames * d_runs.states; ++index) {
        const Beams beams = design_beams(
            d_shape, batch.in<Gain>(sensors) + index * d_shape.state_size(), d_published);
        const size_t frame = index / d_runs.states;
        const size_t count = d_runs.length(index);
        const std::vector<const Gain*> streams = batch.ins<Gain>(sensors, d_runs.begin(index));
        const auto in_slot = [&](size_t slot) {
            const size_t start = (frame * slots(sensors) + slot) * d_runs.symbols;
            return batch.outs<Gain>(antennas, start + d_runs.begin(index % d_runs.states));
        };

        for (size_t sensor = 0; sensor < sensors; ++sensor) {
            mix_streams(&beams.to_sensors[sensor * antennas], antennas, {streams[sensor]}, count,
                        in_slot(sensor).data());
            batch.out<Gain>(antennas + sensor)[index] = beams.at_sensors[sensor];
        }
        if (sensors > 1) {
            mix_streams(beams.to_destination.data(), antennas, streams, count,
                        in_slot(sensors).data());
        }
        std::copy(beams.at_destination.begin(), beams.at_destination.end(),
                  batch.out<Gain>(antennas + sensors) + index * beams.at_destination.size());
    }
}

} // namespace gr::coopnet

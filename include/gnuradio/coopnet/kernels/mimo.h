// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <string>
#include <vector>

// A channel state is a complex matrix, row by row: one row per antenna of the relay, scaled so
// that the noise on each has unit power.
namespace gr::coopnet {

using Gain = std::complex<float>;

inline constexpr int64_t max_sensors = 16;
inline constexpr int64_t max_antennas = 32;

/// A frame can have several states, as for subcarriers. Each covers one run of its symbols.
struct StateRuns {
    size_t symbols;
    size_t states;

    size_t begin(size_t state) const { return (state * symbols + states - 1) / states; }
    size_t length(size_t state) const { return begin(state + 1) - begin(state); }
};

/// out = weights * in, for `rows` outputs of `count` symbols.
void mix_streams(const Gain* weights, size_t rows, const std::vector<const Gain*>& in, size_t count,
                 Gain* const* out);

struct NetworkShape {
    /// Throws unless destination_antennas >= relay_antennas >= sensors.
    NetworkShape(int64_t sensors, int64_t relay_antennas, int64_t destination_antennas);

    /// The state of the whole network has a column for each sensor, then for each antenna of the
    /// destination.
    size_t state_size() const { return relay_antennas * (sensors + destination_antennas); }

    size_t sensors;
    size_t relay_antennas;
    size_t destination_antennas;
};

/// The destination's weights, (destination_antennas, sensors), and what the relay then sees,
/// (relay_antennas, 2 sensors): the sensors' columns and then the destination's streams'.
///
/// With `align`, stream j arrives along sensor j with `alpha` times its power. An `alpha` of 0
/// takes the most that a total power of destination_antennas allows. A channel that cannot be
/// inverted gives zeros. Without `align`, stream j leaves antenna j with power `alpha`, or 1.
void design_precoder(const NetworkShape& shape, const Gain* state, bool align, double alpha,
                     Gain* weights, Gain* effective);

/// The relay's weights for the return slots, whose channels are the transposes of `state`.
/// A sensor's slot has unit power, and the destination's has that for each stream.
struct Beams {
    /// Row j: the antennas' weights for sensor j's slot.
    std::vector<Gain> to_sensors;
    /// (relay_antennas, sensors).
    std::vector<Gain> to_destination;
    /// What each sensor then sees.
    std::vector<Gain> at_sensors;
    /// (destination_antennas, sensors).
    std::vector<Gain> at_destination;
};

/// With one sensor there is one slot, and both sets of weights are the sensor's.
Beams design_beams(const NetworkShape& shape, const Gain* state, bool published);

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phase_noise.h"

namespace gr::coopnet::air {

/// What the host has set in one direction, for all channels.
struct Tuning {
    /// The middle of the band, in Hz.
    double frequency = 0;
    /// Where the local oscillator is from there, in Hz.
    double lo_offset = 0;
    /// Over the reference gain, in dB.
    double gain = 0;
};

/// The analogue parts of one direction of a device. Its channels share a synthesiser.
class FrontEnd
{
public:
    FrontEnd(const Settings& settings, uint64_t seed);

    /// From the host's samples to the antenna's, which start at number `first`.
    void send(const Tuning& tuning, size_t channel, int64_t first, Sample* samples, size_t count);

    /// Adds the phase noise, which thermal noise does not show and so can go without.
    void jitter(int64_t first, Sample* samples, size_t count);

    /// From the antenna's samples, once jittered, to the converter's input.
    void receive(const Tuning& tuning, size_t channel, int64_t first, Sample* samples,
                 size_t count);

private:
    void pass_mixer(const Tuning& tuning, size_t channel, float leakage, int64_t first,
                    Sample* samples, size_t count);

    const Settings& d_settings;
    uint64_t d_seed;
    PhaseNoise d_phase_noise;
    std::vector<Sample> d_spur;
};

} // namespace gr::coopnet::air

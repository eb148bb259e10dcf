// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"

#include "loops.h"

#include <gnuradio/coopnet/kernels/random.h>

#include <cmath>

namespace gr::coopnet::air {

FrontEnd::FrontEnd(const Settings& settings, uint64_t seed)
    : d_settings(settings), d_seed(seed),
      d_phase_noise(settings.hardware, threefry(seed, max_channels))
{
}

void FrontEnd::pass_mixer(const Tuning& tuning, size_t channel, float leakage, int64_t first,
                          Sample* samples, size_t count)
{
    const Hardware& hardware = d_settings.hardware;
    const auto gain = static_cast<float>(hardware.gains_act ? std::pow(10, tuning.gain / 20) : 1);
    if (gain == 1 && hardware.image == 0 && leakage == 0) {
        return;
    }
    const uint64_t phases = threefry(d_seed, channel);
    const auto at_phase = [&](float size, uint64_t draw) {
        return std::polar(gain * size, static_cast<float>(draw % 360) * float{M_PI / 180});
    };
    const Sample image = at_phase(hardware.image, phases);
    const Sample carrier = at_phase(leakage, phases >> 32);
    const double oscillator = tuning.lo_offset / d_settings.rate;
    if (oscillator == 0) {
        mix(samples, count, gain, image, carrier);
        return;
    }
    // The leakage is at the oscillator and the image twice as far off, so both may leave the band.
    d_spur.assign(samples, samples + count);
    mix(samples, count, gain);
    if (std::abs(oscillator) < 0.5) {
        mix(d_spur.data(), count, 0, image);
        add_shifted(d_spur.data(), count, 2 * oscillator, first, samples);
        d_spur.assign(count, carrier);
        add_shifted(d_spur.data(), count, oscillator, first, samples);
    }
}

void FrontEnd::send(const Tuning& tuning, size_t channel, int64_t first, Sample* samples,
                    size_t count)
{
    const Hardware& hardware = d_settings.hardware;
    convert(samples, count, hardware.converter_bits);
    pass_mixer(tuning, channel, hardware.lo_leakage, first, samples, count);
    jitter(first, samples, count);
    if (hardware.saturation > 0) {
        compress(samples, count, hardware.saturation);
    }
}

void FrontEnd::jitter(int64_t first, Sample* samples, size_t count)
{
    d_phase_noise.apply(first, samples, count);
}

void FrontEnd::receive(const Tuning& tuning, size_t channel, int64_t first, Sample* samples,
                       size_t count)
{
    pass_mixer(tuning, channel, 0, first, samples, count);
}

} // namespace gr::coopnet::air

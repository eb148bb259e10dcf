// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/ra_decode.h>

#include <algorithm>
#include <cmath>

// Messages are odds P(0)/P(1), so independent evidence multiplies and no step needs a logarithm.
namespace gr::coopnet {
namespace {

double odds_of(float llr) { return std::isnan(llr) ? 1 : std::exp(-std::clamp(llr, -50.F, 50.F)); }

double odds_of_xor(double a, double b) { return (1 + a * b) / (a + b); }

void decode_frame(const RaCode& code, const float* llr, size_t iterations, float* posteriors)
{
    const std::vector<uint32_t>& bits = code.step_bits();
    const size_t steps = bits.size();
    std::vector<double> total(code.k(), 1);
    std::vector<double> channel(steps, 1);
    std::vector<double> to_bit(steps, 1);
    std::vector<double> forward(steps);
    for (size_t bit = 0; code.systematic() && bit < code.k(); ++bit) {
        total[bit] = odds_of(*llr++);
    }
    for (const uint32_t step : code.sent_steps()) {
        channel[step] = odds_of(*llr++);
    }

    // Keeps every product of a bit's messages within the range of a double.
    const double surest = std::pow(1e100, 1.0 / static_cast<double>(code.repeat() - 1));
    for (size_t iteration = 0; iteration < iterations; ++iteration) {
        double along = 1e150;
        for (size_t step = 0; step < steps; ++step) {
            forward[step] = along;
            along = odds_of_xor(along, total[bits[step]] / to_bit[step]) * channel[step];
        }
        along = 1;
        for (size_t step = steps; step-- > 0;) {
            along *= channel[step];
            const double from_bit = total[bits[step]] / to_bit[step];
            to_bit[step] = std::clamp(odds_of_xor(forward[step], along), 1 / surest, surest);
            total[bits[step]] = from_bit * to_bit[step];
            along = odds_of_xor(along, from_bit);
        }
    }
    std::transform(total.begin(), total.end(), posteriors,
                   [](double odds) { return static_cast<float>(-std::log(odds)); });
}

} // namespace

void ra_decode_reference(const RaCode& code, const float* llr, size_t frames, size_t iterations,
                         float* posteriors)
{
    for (size_t frame = 0; frame < frames; ++frame) {
        decode_frame(code, llr + frame * code.n(), iterations, posteriors + frame * code.k());
    }
}

} // namespace gr::coopnet

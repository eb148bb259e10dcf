// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/modulation.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace gr::coopnet {
namespace {

using Symbol = Modulation::Symbol;
using Wide = std::complex<double>;

/// No product of floats overflows a double. An infinite symbol has no angle, so it is an erasure.
float to_llr(double value)
{
    constexpr double largest = std::numeric_limits<float>::max();
    return std::isfinite(value) ? static_cast<float>(std::clamp(value, -largest, largest)) : 0;
}

double dot(Wide a, Wide b) { return a.real() * b.real() + a.imag() * b.imag(); }

/// By hand, because the operator checks every product for infinities.
Wide times(Wide a, Wide b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

std::vector<Symbol> axes_of(const std::vector<Symbol>& points)
{
    if (points.size() == 2 && points[0] == -points[1]) {
        return {points[1]};
    }
    if (points.size() != 4 || points[0] != -points[3] || points[1] != -points[2]) {
        return {};
    }
    const Symbol first = (points[3] + points[2]) / 2.F;
    const Symbol second = (points[3] + points[1]) / 2.F;
    return dot(first, second) == 0 ? std::vector{first, second} : std::vector<Symbol>();
}

} // namespace

Modulation::Modulation(std::vector<Symbol> points)
    : d_points(std::move(points)), d_axes(axes_of(d_points))
{
    while (d_bits < max_bits && (size_t{1} << d_bits) < d_points.size()) {
        ++d_bits;
    }
    require(d_bits > 0 && d_points.size() == size_t{1} << d_bits,
            "a modulation has 2, 4, 8 and so on up to ", size_t{1} << max_bits, " points, not ",
            d_points.size());
}

Modulation Modulation::qpsk()
{
    constexpr float level = 0.70710678F;
    return Modulation({{-level, -level}, {-level, level}, {level, -level}, {level, level}});
}

size_t Modulation::padded(size_t label, size_t count) const
{
    const size_t spare = d_bits - count;
    return (label << spare) | ((label & 1) * ((size_t{1} << spare) - 1));
}

void Modulation::map(const uint8_t* bits, size_t frames, size_t length, Symbol* symbols) const
{
    if (d_bits == 1) {
        std::transform(bits, bits + frames * length, symbols,
                       [points = d_points.data()](uint8_t bit) { return points[bit & 1]; });
        return;
    }
    for (size_t frame = 0; frame < frames; ++frame) {
        for (size_t first = 0; first < length; first += d_bits) {
            const size_t count = std::min(d_bits, length - first);
            size_t label = 0;
            for (size_t bit = 0; bit < count; ++bit) {
                label = 2 * label + (*bits++ & 1);
            }
            *symbols++ = d_points[padded(label, count)];
        }
    }
}

void Modulation::demap(const Symbol* received, const Symbol* gains, size_t frames, size_t length,
                       float* llr) const
{
    if (d_bits == 1 && !d_axes.empty() && d_axes[0] == Symbol(1)) {
        demap_bpsk(received, gains, frames * length, 1, llr);
        return;
    }
    for (size_t frame = 0; frame < frames; ++frame) {
        for (size_t first = 0; first < length; first += d_bits) {
            const size_t count = std::min(d_bits, length - first);
            if (d_axes.empty()) {
                demap_by_points(*received++, *gains++, count, llr);
            } else {
                demap_by_axes(*received++, *gains++, count, llr);
            }
            llr += count;
        }
    }
}

inline void Modulation::demap_by_axes(Symbol received, Symbol gain, size_t count, float* llr) const
{
    const double first = 4 * dot(received, times(gain, d_axes[0]));
    const double second = d_bits == 2 ? 4 * dot(received, times(gain, d_axes[1])) : 0;
    llr[0] = to_llr(count == 2 ? first : first + second);
    if (count == 2) {
        llr[1] = to_llr(second);
    }
}

void Modulation::demap_by_points(Symbol received, Symbol gain, size_t count, float* llr) const
{
    const size_t labels = size_t{1} << count;
    const Wide matched = times(received, std::conj(gain));
    const double power = dot(gain, gain);
    std::array<double, size_t{1} << max_bits> logs;
    std::array<double, size_t{1} << max_bits> odds;
    double best = -std::numeric_limits<double>::infinity();
    for (size_t label = 0; label < labels; ++label) {
        const Wide point = d_points[padded(label, count)];
        logs[label] = 2 * dot(matched, point) - power * dot(point, point);
        best = std::max(best, logs[label]);
    }
    for (size_t label = 0; label < labels; ++label) {
        odds[label] = std::exp(logs[label] - best);
    }
    for (size_t bit = 0; bit < count; ++bit) {
        std::array<double, 2> sums{};
        std::array<double, 2> bests;
        bests.fill(-std::numeric_limits<double>::infinity());
        for (size_t label = 0; label < labels; ++label) {
            const size_t value = (label >> (count - 1 - bit)) & 1;
            sums[value] += odds[label];
            bests[value] = std::max(bests[value], logs[label]);
        }
        // Where a sum has underflowed, the LLR is so large that its best term is as good.
        const bool underflowed = std::min(sums[0], sums[1]) < 1e-300;
        llr[bit] = to_llr(underflowed ? bests[1] - bests[0] : std::log(sums[1] / sums[0]));
    }
}

} // namespace gr::coopnet

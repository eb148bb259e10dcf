// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/modulation.h>
#include <gnuradio/coopnet/kernels/require.h>

#include "modulation/kernels/demapping.h"

#include <algorithm>

namespace gr::coopnet {
namespace {

using Symbol = Modulation::Symbol;

/// The real and the imaginary levels, if some bits choose the one and the rest the other.
std::vector<std::vector<Symbol>> factors_of(const std::vector<Symbol>& points)
{
    for (size_t low = 2; low < points.size(); low *= 2) {
        for (const Symbol axis : {Symbol(1), Symbol(0, 1)}) {
            const auto along = [axis](Symbol point) {
                return axis * (point * std::conj(axis)).real();
            };
            std::vector<Symbol> first(points.size() / low);
            std::vector<Symbol> second(low);
            for (size_t label = 0; label < points.size(); ++label) {
                first[label / low] = along(points[label]);
                second[label % low] = points[label] - along(points[label]);
            }
            bool fits = true;
            for (size_t label = 0; label < points.size(); ++label) {
                fits = fits && points[label] == first[label / low] + second[label % low];
            }
            if (fits) {
                return {first, second};
            }
        }
    }
    return {points};
}

} // namespace

Modulation::Modulation(std::vector<Symbol> points) : d_points(std::move(points))
{
    while (d_bits < max_bits && (size_t{1} << d_bits) < d_points.size()) {
        ++d_bits;
    }
    require(d_bits > 0 && d_points.size() == size_t{1} << d_bits,
            "a modulation has 2, 4, 8 and so on up to ", size_t{1} << max_bits, " points, not ",
            d_points.size());
    d_factors = factors_of(d_points);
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
        map_bpsk(bits, frames * length, d_points[0], d_points[1], symbols);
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
                       float* llr, bool max_log) const
{
    const size_t whole = length / d_bits;
    const size_t left = length % d_bits;
    if (left == 0) {
        demap_whole(received, gains, frames * whole, llr, max_log);
        return;
    }
    std::vector<Symbol> last_points(size_t{1} << left);
    for (size_t label = 0; label < last_points.size(); ++label) {
        last_points[label] = d_points[padded(label, left)];
    }
    for (size_t frame = 0; frame < frames; ++frame) {
        const size_t first = frame * (whole + 1);
        float* out = llr + frame * length;
        demap_whole(received + first, gains + first, whole, out, max_log);
        demap_points(last_points, max_log, {received + first + whole, gains + first + whole, 1},
                     out + whole * d_bits, left);
    }
}

void Modulation::demap_whole(const Symbol* received, const Symbol* gains, size_t count, float* llr,
                             bool max_log) const
{
    if (d_bits == 1 && d_points[0] == Symbol(-1) && d_points[1] == Symbol(1)) {
        demap_bpsk(received, gains, count, 1, llr);
        return;
    }
    for (const std::vector<Symbol>& points : d_factors) {
        llr += demap_points(points, max_log, {received, gains, count}, llr, d_bits);
    }
}

} // namespace gr::coopnet

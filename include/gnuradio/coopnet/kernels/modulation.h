// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::coopnet {

/// A constellation. Point i carries the bits of i, the most significant first.
///
/// A frame that does not fill its last symbol repeats its last bit, so no symbol straddles two.
class Modulation
{
public:
    using Symbol = std::complex<float>;
    static constexpr size_t max_bits = 10;

    explicit Modulation(std::vector<Symbol> points);
    /// Gray labels, with the first bit on the real axis.
    static Modulation qpsk();

    const std::vector<Symbol>& points() const { return d_points; }
    size_t bits_per_symbol() const { return d_bits; }
    size_t symbols_for(size_t bits) const { return (bits + d_bits - 1) / d_bits; }

    /// Frames of `length` bits, of which it reads the lowest of each byte.
    void map(const uint8_t* bits, size_t frames, size_t length, Symbol* symbols) const;
    /// Soft values, for noise of unit power: exact, or with `max_log` from the nearest points
    /// alone. What is not a number becomes an erasure.
    void demap(const Symbol* received, const Symbol* gains, size_t frames, size_t length,
               float* llr, bool max_log = false) const;

private:
    /// Symbols that each hold all their bits.
    void demap_whole(const Symbol* received, const Symbol* gains, size_t count, float* llr,
                     bool max_log) const;
    /// The label of `count` bits and their padding.
    size_t padded(size_t label, size_t count) const;

    std::vector<Symbol> d_points;
    size_t d_bits = 0;
    /// Each point is the sum of one from each of these, at right angles. The first has its first
    /// bits.
    std::vector<std::vector<Symbol>> d_factors;
};

} // namespace gr::coopnet

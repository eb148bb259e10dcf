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
    /// Exact soft values, for noise of unit power. What is not a number becomes an erasure.
    void demap(const Symbol* received, const Symbol* gains, size_t frames, size_t length,
               float* llr) const;

private:
    /// One symbol that holds `count` bits.
    void demap_by_axes(Symbol received, Symbol gain, size_t count, float* llr) const;
    void demap_by_points(Symbol received, Symbol gain, size_t count, float* llr) const;
    /// The label of `count` bits and their padding.
    size_t padded(size_t label, size_t count) const;

    std::vector<Symbol> d_points;
    size_t d_bits = 0;
    /// If each bit only gives the sign of a vector at right angles to the others', those vectors.
    std::vector<Symbol> d_axes;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::coopnet {

/// GF(2^m) for m from 3 to 8. An element's bits are a polynomial's coefficients, and alpha is 2.
class GaloisField
{
public:
    static constexpr size_t min_bits = 3;
    static constexpr size_t max_bits = 8;
    static constexpr size_t max_order = 255;

    /// The polynomial must be primitive. Its degree is m.
    explicit GaloisField(int64_t polynomial);

    /// The usual polynomial of the smallest field with `length` elements beside 0.
    static int64_t polynomial_for(int64_t length);

    size_t polynomial() const { return d_polynomial; }
    size_t bits() const { return d_bits; }
    /// How many elements are not 0.
    size_t order() const { return (size_t{1} << d_bits) - 1; }
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the order is at least 7
    uint8_t alpha_to(size_t exponent) const { return d_powers[exponent % order()]; }
    uint8_t inverse(uint8_t value) const { return d_inverses[value]; }
    uint8_t times(uint8_t a, uint8_t b) const { return d_products[a][b]; }
    /// The products of `factor` with every element.
    const uint8_t* multiples(uint8_t factor) const { return d_products[factor].data(); }

private:
    /// As long as any byte can index, so that a symbol outside the field is harmless.
    using Table = std::array<uint8_t, max_order + 1>;

    size_t d_polynomial;
    size_t d_bits = min_bits;
    Table d_powers{};
    Table d_inverses{};
    std::vector<Table> d_products;
};

} // namespace gr::coopnet

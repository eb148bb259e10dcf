// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/galois_field.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>

namespace gr::coopnet {

GaloisField::GaloisField(int64_t polynomial)
    : d_polynomial(require_range("field_poly", polynomial, 1 << min_bits, (2 << max_bits) - 1)),
      d_products(max_order + 1)
{
    while (d_polynomial >> (d_bits + 1) != 0) {
        ++d_bits;
    }
    size_t power = 1;
    for (size_t exponent = 0; exponent < order(); ++exponent) {
        d_powers[exponent] = static_cast<uint8_t>(power);
        power <<= 1;
        power ^= power > order() ? d_polynomial : 0;
    }
    require(power == 1 && std::count(d_powers.begin(), d_powers.end(), 1) == 1, "field_poly 0x",
            std::hex, polynomial, " is not primitive; the usual one of its degree is 0x",
            polynomial_for(static_cast<int64_t>(order())));
    for (size_t a = 0; a < order(); ++a) {
        d_inverses[d_powers[a]] = alpha_to(order() - a);
        for (size_t b = 0; b < order(); ++b) {
            d_products[d_powers[a]][d_powers[b]] = alpha_to(a + b);
        }
    }
}

int64_t GaloisField::polynomial_for(int64_t length)
{
    constexpr std::array<int64_t, max_bits - min_bits + 1> usual{0xB,  0x13, 0x25,
                                                                 0x43, 0x89, 0x11D};
    require_range("n", length, 2, max_order);
    size_t bits = min_bits;
    while (length >= int64_t{1} << bits) {
        ++bits;
    }
    return usual[bits - min_bits];
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/galois_field.h>

namespace gr::coopnet {

/// A constant matrix over a Galois field, laid out to be multiplied by byte shuffles.
class FieldMatrix
{
public:
    /// A product is written in whole blocks of so many bytes.
    static constexpr size_t block = 64;

    FieldMatrix() = default;
    /// `entries` are row by row.
    FieldMatrix(const GaloisField& field, const std::vector<uint8_t>& entries, size_t columns);

    /// The sum of factors[row] times that row, over every `stride`th row from `first` to `end`.
    void combine_rows(const uint8_t* factors, size_t first, size_t end, size_t stride,
                      uint8_t* product) const;

private:
    size_t d_columns = 0;
    size_t d_width = 0;
    /// For each row its entries' low nibbles, and then their high ones.
    std::vector<uint8_t> d_nibbles;
    /// For each factor its products with the 16 low nibbles, and then with the high ones.
    std::vector<uint8_t> d_products;
};

} // namespace gr::coopnet

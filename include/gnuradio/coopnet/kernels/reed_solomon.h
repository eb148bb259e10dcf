// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/field_matrix.h>
#include <gnuradio/coopnet/kernels/galois_field.h>

#include <optional>

namespace gr::coopnet {

/// A Reed-Solomon code on symbols of one byte each, shortened if n is below its field's order.
///
/// A word is [data | parity], highest degree first. The generator's roots are
/// alpha^(root_step (first_root + j)) for j from 0 to n - k - 1.
class ReedSolomon
{
public:
    /// Without a `field_poly` the field is the smallest that holds n.
    ReedSolomon(int64_t n, int64_t k, std::optional<int64_t> field_poly = {},
                int64_t first_root = 1, int64_t root_step = 1);

    size_t n() const { return d_n; }
    size_t k() const { return d_k; }
    const GaloisField& field() const { return d_field; }

    /// Writes a word's parity after its k data symbols.
    void add_parity(uint8_t* word) const;

    /// Berlekamp-Massey, in place. `erased` is null, or has a flag for each symbol. Gives the
    /// number of symbols changed, or -1 and an untouched word if no codeword is close enough.
    int correct(uint8_t* word, const uint8_t* erased = nullptr) const;

private:
    /// Lowest degree first.
    using Polynomial = std::array<uint8_t, GaloisField::max_order + 1>;

    size_t roots() const { return d_n - d_k; }
    /// Whether any is not 0.
    bool find_syndromes(const uint8_t* word, Polynomial& syndromes) const;
    /// Extends the locator of the erasures to the errors, and gives how many there are in all.
    size_t find_locator(const Polynomial& syndromes, size_t erasures, Polynomial& locator) const;
    int repair(const Polynomial& syndromes, const Polynomial& locator, size_t degree,
               uint8_t* word) const;

    GaloisField d_field;
    size_t d_n;
    size_t d_k;
    /// Highest degree first, without the leading 1.
    std::vector<uint8_t> d_generator;
    /// With X the locator of a place in the word: X, and X^first_root.
    std::vector<uint8_t> d_locators;
    std::vector<uint8_t> d_first_powers;
    /// X^(first_root + j) as [place][j], and X^-j as [j][place].
    FieldMatrix d_root_powers;
    FieldMatrix d_inverse_powers;
};

} // namespace gr::coopnet

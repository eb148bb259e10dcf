// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/code.h>
#include <gnuradio/coopnet/kernels/reed_solomon.h>

#include <memory>

namespace gr::coopnet {

/// A systematic binary code with parity checks and a hard corrector, as soft decoding needs: the
/// binary image of a Reed-Solomon code, or a BCH code. A word is [data | parity].
class AlgebraicCode final : public Code
{
public:
    static constexpr size_t checks_per_mask = 32;

    /// The binary image: each symbol's bits, the most significant first.
    explicit AlgebraicCode(std::shared_ptr<const ReedSolomon> code);
    /// The narrow-sense BCH code, with n = 2^m - 1. It is a Reed-Solomon code's binary words.
    AlgebraicCode(int64_t n, int64_t k);

    size_t k() const override { return d_k; }
    size_t n() const override { return d_parent->n() * d_symbol_bits; }
    /// 1 for a BCH code.
    size_t symbol_bits() const { return d_symbol_bits; }

    size_t masks_per_bit() const { return (n() - d_k + checks_per_mask - 1) / checks_per_mask; }
    /// The parity-check matrix by columns: for each bit, masks of the checks that it is in.
    const std::vector<uint32_t>& check_masks() const { return d_check_masks; }

    void encode(const uint8_t* bits, size_t frames, uint8_t* words) const override;

    /// Slices n soft values into `word`. Corrects that and returns true if a codeword is close
    /// enough for Berlekamp-Massey. `erased` is null, or has a flag for each symbol.
    bool correct(const float* llr, uint8_t* word, const uint8_t* erased = nullptr) const;
    /// The same, but gives the symbols that it changed, or -1.
    int corrections(const float* llr, uint8_t* word, const uint8_t* erased = nullptr) const;

private:
    /// Takes the n - k parity bits of each word that has a single information bit.
    void set_checks(const std::vector<uint8_t>& unit_parities);

    std::shared_ptr<const ReedSolomon> d_parent;
    size_t d_symbol_bits;
    size_t d_k;
    std::vector<uint32_t> d_check_masks;
};

} // namespace gr::coopnet

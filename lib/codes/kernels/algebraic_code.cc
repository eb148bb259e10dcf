// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/kernels/bits.h"

#include <gnuradio/coopnet/kernels/algebraic_code.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <set>

namespace gr::coopnet {
namespace {

using Symbols = std::array<uint8_t, GaloisField::max_order>;

void pack(const uint8_t* bits, size_t count, size_t width, uint8_t* symbols)
{
    size_t place = 0;
    for (; (count - place) * width >= 8; ++place, bits += width) {
        symbols[place] = packed_byte(bits) >> (8 - width);
    }
    for (; place < count; ++place) {
        unsigned symbol = 0;
        for (size_t bit = 0; bit < width; ++bit) {
            symbol = 2 * symbol + (*bits++ & 1U);
        }
        symbols[place] = static_cast<uint8_t>(symbol);
    }
}

void unpack(const uint8_t* symbols, size_t count, size_t width, uint8_t* bits)
{
    for (size_t place = 0; place < count; ++place) {
        const unsigned symbol = symbols[place];
        for (size_t bit = width; bit-- > 0;) {
            *bits++ = (symbol >> bit) & 1U;
        }
    }
}

/// The exponents of alpha^1 to alpha^count and of their conjugates: a BCH generator's roots.
std::set<size_t> conjugate_roots(size_t n, size_t count)
{
    std::set<size_t> roots;
    for (size_t first = 1; first <= count; ++first) {
        for (size_t root = first; roots.insert(root).second;) {
            root = 2 * root % n;
        }
    }
    return roots;
}

/// The Reed-Solomon code with the most roots whose binary words are BCH(n, k).
std::shared_ptr<const ReedSolomon> bch_parent(int64_t n, int64_t k)
{
    require(7 <= n && n <= 255 && (n & (n + 1)) == 0,
            "a BCH code's n must be 7, 15, 31, 63, 127 or 255, not ", n);
    std::string possible;
    int64_t last = 0;
    for (int64_t count = n - 1; count > 0; count -= 2) {
        const int64_t dimension = n - static_cast<int64_t>(conjugate_roots(n, count).size());
        if (dimension == k) {
            return std::make_shared<ReedSolomon>(n, n - count);
        }
        possible += dimension == last ? "" : concat(last == 0 ? "" : ", ", dimension);
        last = dimension;
    }
    throw std::invalid_argument(
        concat("with n=", n, " a BCH code's k must be one of ", possible, ", not ", k));
}

} // namespace

AlgebraicCode::AlgebraicCode(std::shared_ptr<const ReedSolomon> code)
    : d_parent(std::move(code)), d_symbol_bits(d_parent->field().bits()),
      d_k(d_parent->k() * d_symbol_bits)
{
    const size_t roots = d_parent->n() - d_parent->k();
    std::vector<uint8_t> parities(d_k * roots * d_symbol_bits);
    for (size_t bit = 0; bit < d_k; ++bit) {
        Symbols word{};
        word[bit / d_symbol_bits] = 1U << (d_symbol_bits - 1 - bit % d_symbol_bits);
        d_parent->add_parity(word.data());
        unpack(&word[d_parent->k()], roots, d_symbol_bits, &parities[bit * roots * d_symbol_bits]);
    }
    set_checks(parities);
}

AlgebraicCode::AlgebraicCode(int64_t n, int64_t k)
    : d_parent(bch_parent(n, k)), d_symbol_bits(1), d_k(k)
{
    const GaloisField& field = d_parent->field();
    std::vector<uint8_t> generator{1}; // highest degree first
    for (const size_t root : conjugate_roots(n, n - d_parent->k())) {
        generator.push_back(0);
        for (size_t term = generator.size() - 1; term > 0; --term) {
            generator[term] ^= field.times(field.alpha_to(root), generator[term - 1]);
        }
    }
    std::vector<uint8_t> parities;
    for (size_t bit = 0; bit < d_k; ++bit) {
        std::vector<uint8_t> rest(n);
        rest[bit] = 1;
        for (size_t place = bit; place < d_k; ++place) {
            const uint8_t quotient = rest[place];
            for (size_t term = 0; term < generator.size(); ++term) {
                rest[place + term] ^= quotient & generator[term];
            }
        }
        parities.insert(parities.end(), rest.begin() + k, rest.end());
    }
    set_checks(parities);
}

void AlgebraicCode::set_checks(const std::vector<uint8_t>& unit_parities)
{
    const size_t length = d_parent->n() * d_symbol_bits;
    const size_t checks = length - d_k;
    const size_t masks = (checks + checks_per_mask - 1) / checks_per_mask;
    d_check_masks.resize(length * masks);
    for (size_t bit = 0; bit < length; ++bit) {
        for (size_t check = 0; check < checks; ++check) {
            const bool in =
                bit < d_k ? unit_parities[bit * checks + check] != 0 : bit == d_k + check;
            d_check_masks[bit * masks + check / checks_per_mask] |= static_cast<uint32_t>(in)
                                                                    << check % checks_per_mask;
        }
    }
}

void AlgebraicCode::encode(const uint8_t* bits, size_t frames, uint8_t* words) const
{
    const size_t k = d_k;
    const size_t checks = n() - k;
    const size_t masks = masks_per_bit();
    for (size_t frame = 0; frame < frames; ++frame, bits += k) {
        words = std::transform(bits, bits + k, words, [](uint8_t bit) { return bit & 1; });
        for (size_t mask = 0; mask < masks; ++mask) {
            uint32_t parity = 0;
            for (size_t bit = 0; bit < k; ++bit) {
                parity ^= d_check_masks[bit * masks + mask] & (0U - (bits[bit] & 1U));
            }
            const size_t count = std::min(checks_per_mask, checks - mask * checks_per_mask);
            for (size_t check = 0; check < count; ++check) {
                *words++ = (parity >> check) & 1U;
            }
        }
    }
}

bool AlgebraicCode::correct(const float* llr, uint8_t* word, const uint8_t* erased) const
{
    return corrections(llr, word, erased) >= 0;
}

int AlgebraicCode::corrections(const float* llr, uint8_t* word, const uint8_t* erased) const
{
    std::transform(llr, llr + d_parent->n() * d_symbol_bits, word,
                   [](float value) { return value > 0; });
    Symbols symbols;
    pack(word, d_parent->n(), d_symbol_bits, symbols.data());
    const int changed = d_parent->correct(symbols.data(), erased);
    if (changed > 0) {
        // With erasures, a BCH code's parent can find a word that is not binary.
        if (*std::max_element(symbols.data(), symbols.data() + d_parent->n()) >> d_symbol_bits !=
            0) {
            return -1;
        }
        unpack(symbols.data(), d_parent->n(), d_symbol_bits, word);
    }
    return changed;
}

} // namespace gr::coopnet

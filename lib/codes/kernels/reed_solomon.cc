// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/reed_solomon.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

/// Multiplies 1 + c1 x + ... of this degree by 1 + factor x.
void append_factor(const GaloisField& field, uint8_t factor, size_t degree, uint8_t* coefficients)
{
    for (size_t power = degree + 1; power > 0; --power) {
        coefficients[power] ^= field.times(factor, coefficients[power - 1]);
    }
}

/// The coefficient of x^power in a b, where a has `terms` terms.
uint8_t product_term(const GaloisField& field, const uint8_t* a, size_t terms, const uint8_t* b,
                     size_t power)
{
    uint8_t sum = 0;
    for (size_t term = 0; term < std::min(terms, power + 1); ++term) {
        sum ^= field.times(a[term], b[power - term]);
    }
    return sum;
}

} // namespace

ReedSolomon::ReedSolomon(int64_t n, int64_t k, std::optional<int64_t> field_poly,
                         int64_t first_root, int64_t root_step)
    : d_field(field_poly ? *field_poly : GaloisField::polynomial_for(n)),
      d_n(require_range("n", n, 2, static_cast<int64_t>(d_field.order()))),
      d_k(require_range("k", k, 1, n - 1))
{
    const size_t order = d_field.order();
    const size_t first = require_range("first_root", first_root, 0, static_cast<int64_t>(order));
    const size_t step = require_range("root_step", root_step, 1, static_cast<int64_t>(order) - 1);
    require(std::gcd(step, order) == 1, "root_step must share no factor with ", order, ", not ",
            step);

    Polynomial generator{1};
    for (size_t j = 0; j < roots(); ++j) {
        append_factor(d_field, d_field.alpha_to(step * (first + j)), j, generator.data());
    }
    d_generator.assign(&generator[1], &generator[1] + roots());

    std::vector<uint8_t> root_powers;
    std::vector<uint8_t> inverse_powers((roots() + 1) * d_n);
    for (size_t place = 0; place < d_n; ++place) {
        const size_t exponent = step * (d_n - 1 - place);
        d_locators.push_back(d_field.alpha_to(exponent));
        d_first_powers.push_back(d_field.alpha_to(exponent * first));
        for (size_t j = 0; j < roots(); ++j) {
            root_powers.push_back(d_field.alpha_to(exponent * (first + j)));
        }
        for (size_t j = 0; j <= roots(); ++j) {
            inverse_powers[j * d_n + place] = d_field.inverse(d_field.alpha_to(exponent * j));
        }
    }
    d_root_powers = FieldMatrix(d_field, root_powers, roots());
    d_inverse_powers = FieldMatrix(d_field, inverse_powers, d_n);
}

void ReedSolomon::add_parity(uint8_t* word) const
{
    Polynomial rest;
    std::fill_n(std::copy_n(word, d_k, rest.begin()), roots(), 0);
    const uint8_t* generator = d_generator.data();
    const size_t count = roots();
    for (size_t place = 0; place < d_k; ++place) {
        const uint8_t* multiples = d_field.multiples(rest[place]);
        for (size_t j = 0; j < count; ++j) {
            rest[place + 1 + j] ^= multiples[generator[j]];
        }
    }
    std::copy_n(&rest[d_k], count, word + d_k);
}

bool ReedSolomon::find_syndromes(const uint8_t* word, Polynomial& syndromes) const
{
    d_root_powers.combine_rows(word, 0, d_n, 1, syndromes.data());
    return std::accumulate(syndromes.begin(), syndromes.begin() + roots(), 0, std::bit_or<>()) != 0;
}

size_t ReedSolomon::find_locator(const Polynomial& syndromes, size_t erasures,
                                 Polynomial& locator) const
{
    // The locator as it was before it last grew, and what it then missed a syndrome by.
    Polynomial earlier;
    std::copy_n(locator.begin(), erasures + 1, earlier.begin());
    size_t earlier_degree = erasures;
    uint8_t earlier_miss = 1;
    size_t degree = erasures;
    size_t shift = 1;
    for (size_t j = erasures; j < roots(); ++j, ++shift) {
        const uint8_t miss = product_term(d_field, locator.data(), degree + 1, syndromes.data(), j);
        if (miss == 0) {
            continue;
        }
        const uint8_t* scaled =
            d_field.multiples(d_field.times(miss, d_field.inverse(earlier_miss)));
        if (2 * degree > j + erasures) {
            for (size_t power = 0; power <= earlier_degree; ++power) {
                locator[power + shift] ^= scaled[earlier[power]];
            }
            continue;
        }
        // Downwards, so that the two can change places without a copy.
        const size_t grown = earlier_degree + shift;
        for (size_t power = grown + 1; power-- > 0;) {
            const uint8_t before = locator[power];
            locator[power] ^= power >= shift ? scaled[earlier[power - shift]] : 0;
            earlier[power] = before;
        }
        earlier_degree = degree;
        earlier_miss = miss;
        degree = grown;
        shift = 0;
    }
    return degree;
}

int ReedSolomon::repair(const Polynomial& syndromes, const Polynomial& locator, size_t degree,
                        uint8_t* word) const
{
    // The locator's even and odd terms at every place. They cancel at a root, and there the odd
    // ones are x times the derivative, which Forney's formula divides by.
    std::array<Polynomial, 2> sums;
    const size_t n = d_n;
    d_inverse_powers.combine_rows(locator.data(), 0, degree + 1, 2, sums[0].data());
    d_inverse_powers.combine_rows(locator.data(), 1, degree + 1, 2, sums[1].data());
    Polynomial places;
    size_t found = 0;
    for (size_t place = 0; place < n; ++place) {
        places[found] = static_cast<uint8_t>(place);
        found += static_cast<size_t>(sums[0][place] == sums[1][place]);
    }
    if (found != degree) {
        return -1;
    }

    Polynomial evaluator;
    for (size_t power = 0; power < degree; ++power) {
        evaluator[power] = product_term(d_field, locator.data(), degree, syndromes.data(), power);
    }
    Polynomial values;
    d_inverse_powers.combine_rows(evaluator.data(), 0, degree, 1, values.data());
    int changed = 0;
    for (size_t index = 0; index < found; ++index) {
        const size_t place = places[index];
        const uint8_t value = values[place];
        const uint8_t divisor = d_field.times(sums[1][place], d_first_powers[place]);
        word[place] ^= d_field.times(value, d_field.inverse(divisor));
        changed += static_cast<int>(value != 0);
    }
    return changed;
}

int ReedSolomon::correct(uint8_t* word, const uint8_t* erased) const
{
    Polynomial locator;
    locator[0] = 1;
    std::fill_n(&locator[1], roots(), 0);
    size_t erasures = 0;
    for (size_t place = 0; erased != nullptr && place < d_n; ++place) {
        if (erased[place] == 0) {
            continue;
        }
        if (erasures == roots()) {
            return -1;
        }
        append_factor(d_field, d_locators[place], erasures++, locator.data());
    }
    Polynomial syndromes;
    if (!find_syndromes(word, syndromes)) {
        return 0;
    }
    const size_t degree = find_locator(syndromes, erasures, locator);
    return 2 * degree > roots() + erasures ? -1 : repair(syndromes, locator, degree, word);
}

} // namespace gr::coopnet

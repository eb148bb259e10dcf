// SPDX-License-Identifier: GPL-3.0-or-later
#include "abp_pass.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::coopnet {
namespace {

using Matrix = std::vector<std::vector<uint8_t>>;

Matrix parity_checks(const AlgebraicCode& code)
{
    constexpr size_t width = AlgebraicCode::checks_per_mask;
    Matrix rows(code.n() - code.k(), std::vector<uint8_t>(code.n()));
    for (size_t row = 0; row < rows.size(); ++row) {
        for (size_t bit = 0; bit < code.n(); ++bit) {
            const uint32_t mask = code.check_masks()[bit * code.masks_per_bit() + row / width];
            rows[row][bit] = (mask >> row % width) & 1U;
        }
    }
    return rows;
}

void adapt(Matrix& rows, const float* llr)
{
    std::vector<size_t> order(rows[0].size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return std::abs(llr[a]) < std::abs(llr[b]); });
    auto next = rows.begin();
    for (const size_t bit : order) {
        const auto pivot = std::find_if(next, rows.end(), [&](auto& row) { return row[bit] != 0; });
        if (pivot == rows.end()) {
            continue;
        }
        std::iter_swap(next, pivot);
        for (auto row = rows.begin(); row != rows.end(); ++row) {
            if (row != next && (*row)[bit] != 0) {
                std::transform(row->begin(), row->end(), next->begin(), row->begin(),
                               std::bit_xor<>());
            }
        }
        ++next;
    }
}

void sum_product(const Matrix& rows, const float* llr, float* extrinsic)
{
    const size_t n = rows[0].size();
    std::vector<double> biases(n);
    std::transform(llr, llr + n, biases.begin(),
                   [](double value) { return std::tanh(-value / 2); });
    std::vector<double> sums(n);
    std::vector<double> before(n);
    for (const auto& row : rows) {
        double product = surest_check;
        for (size_t bit = 0; bit < n; ++bit) {
            before[bit] = product;
            product *= row[bit] != 0 ? biases[bit] : 1;
        }
        double after = 1;
        for (size_t bit = n; bit-- > 0;) {
            if (row[bit] != 0) {
                sums[bit] -= 2 * std::atanh(before[bit] * after);
                after *= biases[bit];
            }
        }
    }
    std::copy(sums.begin(), sums.end(), extrinsic);
}

} // namespace

void abp_pass_reference(const AlgebraicCode& code, const float* llr, size_t count, float* extrinsic)
{
    Matrix rows = parity_checks(code);
    for (size_t word = 0; word < count; ++word) {
        adapt(rows, llr + word * code.n());
        sum_product(rows, llr + word * code.n(), extrinsic + word * code.n());
    }
}

void doubts_reference(const float* llr, size_t count, float* doubt)
{
    std::transform(llr, llr + count, doubt, [](double value) {
        return static_cast<float>(std::log1p(std::exp(-std::abs(value))));
    });
}

} // namespace gr::coopnet

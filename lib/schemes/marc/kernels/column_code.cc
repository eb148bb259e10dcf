// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/kernels/abp_pass.h"

#include <gnuradio/coopnet/kernels/column_code.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <utility>

namespace gr::coopnet {
namespace {

/// Copies a row's items to every `stride`th place, and back.
template <class Item>
void scatter(const Item* row, size_t count, size_t stride, Item* spaced)
{
    for (size_t index = 0; index < count; ++index) {
        spaced[index * stride] = row[index];
    }
}

template <class Item, class Out>
void gather(const Item* spaced, size_t count, size_t stride, Out* row)
{
    for (size_t index = 0; index < count; ++index) {
        row[index] = spaced[index * stride];
    }
}

void bits_to_signs(float* values, size_t count)
{
    std::transform(values, values + count, values, [](float bit) { return 2 * bit - 1; });
}

/// Unterminated. In a column's word, each input is followed by its parity if that is sent.
class ConvolutionalColumns : public ColumnCode
{
public:
    ConvolutionalColumns(size_t rows, const std::vector<int64_t>& generators,
                         const std::string& puncturing)
        : d_code(static_cast<int64_t>(rows), generators, puncturing)
    {
        require(d_code.n() > rows, "the puncturing ", puncturing, " sends no parity of ", rows,
                " rows");
    }

    size_t parity_rows() const override { return d_code.n() - d_code.k(); }

    void encode(const uint8_t* rows, size_t columns, uint8_t* parities) const override
    {
        // All columns step together, so that none waits for its own last state.
        std::vector<uint8_t> states(columns);
        std::vector<uint8_t> punctured(columns);
        // Twice the next state, plus the parity.
        // Local, since a store of bytes would make the compiler reload the code's own tables.
        std::array<uint8_t, size_t{2} << RscCode::max_memory> steps{};
        for (size_t entry = 0; entry < 2 * d_code.states(); ++entry) {
            const size_t branch = d_code.branch(entry / 2, entry % 2);
            steps[entry] = static_cast<uint8_t>(branch / 2 * 2 + d_code.parity(branch));
        }
        uint8_t* const state = states.data();
        for (size_t row = 0; row < d_code.k(); ++row) {
            uint8_t* parity = d_code.sends_parity(row) ? std::exchange(parities, parities + columns)
                                                       : punctured.data();
            for (size_t column = 0; column < columns; ++column) {
                state[column] = steps[(state[column] & ~1U) | (*rows++ & 1U)];
                parity[column] = state[column] & 1U;
            }
        }
    }

    void extrinsics(const float* rows, const float* parities, size_t columns, Bcjr algorithm,
                    bool reference, float* extrinsics) const override
    {
        (reference ? bcjr_columns_reference : bcjr_columns)(d_code, algorithm, rows, parities,
                                                            columns, extrinsics);
    }

    void decide(const float* rows, const float* parities, size_t columns,
                float* decisions) const override
    {
        const size_t n = d_code.n();
        const size_t k = d_code.k();
        std::vector<float> words(columns * n);
        float* place = words.data();
        for (size_t row = 0; row < k; ++row) {
            scatter(rows + row * columns, columns, n, place++);
            if (d_code.sends_parity(row)) {
                scatter(std::exchange(parities, parities + columns), columns, n, place++);
            }
        }
        std::vector<uint8_t> bits(columns * k);
        viterbi_decode(d_code, words.data(), columns, bits.data());
        for (size_t row = 0; row < k; ++row) {
            gather(&bits[row], columns, k, decisions + row * columns);
        }
        bits_to_signs(decisions, k * columns);
    }

private:
    RscCode d_code;
};

/// Each group of k rows makes a word in every column. Zeros complete the last group.
class BchColumns : public ColumnCode
{
public:
    BchColumns(size_t rows, int64_t n, int64_t k) : d_code(n, k), d_rows(rows) {}

    size_t parity_rows() const override { return groups() * checks(); }

    void encode(const uint8_t* rows, size_t columns, uint8_t* parities) const override
    {
        const size_t k = d_code.k();
        std::vector<uint8_t> bits(groups() * columns * k);
        for (size_t row = 0; row < d_rows; ++row) {
            scatter(rows + row * columns, columns, k, &bits[row / k * columns * k + row % k]);
        }
        std::vector<uint8_t> words(groups() * columns * d_code.n());
        d_code.encode(bits.data(), groups() * columns, words.data());
        for (size_t row = 0; row < parity_rows(); ++row) {
            gather(&words[parity_place(row, columns)], columns, d_code.n(),
                   parities + row * columns);
        }
    }

    void extrinsics(const float* rows, const float* parities, size_t columns, Bcjr /*algorithm*/,
                    bool reference, float* extrinsics) const override
    {
        const std::vector<float> words = words_of(rows, parities, columns);
        std::vector<float> found(words.size());
        (reference ? abp_pass_reference : abp_pass)(d_code, words.data(), groups() * columns,
                                                    found.data());
        std::transform(found.begin(), found.end(), found.begin(),
                       [](float value) { return trust * value; });
        to_rows(found, columns, extrinsics);
    }

    void decide(const float* rows, const float* parities, size_t columns,
                float* decisions) const override
    {
        const std::vector<float> words = words_of(rows, parities, columns);
        std::vector<uint8_t> bits(words.size());
        for (size_t first = 0; first < words.size(); first += d_code.n()) {
            d_code.correct(&words[first], &bits[first]);
        }
        to_rows(bits, columns, decisions);
        bits_to_signs(decisions, d_rows * columns);
    }

private:
    static constexpr float known_zero = -100;
    /// The checks overlap, so their sum overstates what they know.
    static constexpr float trust = 0.7F;

    size_t checks() const { return d_code.n() - d_code.k(); }
    size_t groups() const { return (d_rows + d_code.k() - 1) / d_code.k(); }

    /// Words lie as [group][column]. These give a row's place in its first column's word.
    size_t place(size_t row, size_t columns) const
    {
        return row / d_code.k() * columns * d_code.n() + row % d_code.k();
    }

    size_t parity_place(size_t row, size_t columns) const
    {
        return row / checks() * columns * d_code.n() + d_code.k() + row % checks();
    }

    std::vector<float> words_of(const float* rows, const float* parities, size_t columns) const
    {
        std::vector<float> words(groups() * columns * d_code.n(), known_zero);
        for (size_t row = 0; row < d_rows; ++row) {
            scatter(rows + row * columns, columns, d_code.n(), &words[place(row, columns)]);
        }
        for (size_t row = 0; row < parity_rows(); ++row) {
            scatter(parities + row * columns, columns, d_code.n(),
                    &words[parity_place(row, columns)]);
        }
        return words;
    }

    template <class Item>
    void to_rows(const std::vector<Item>& words, size_t columns, float* rows) const
    {
        for (size_t row = 0; row < d_rows; ++row) {
            gather(&words[place(row, columns)], columns, d_code.n(), rows + row * columns);
        }
    }

    AlgebraicCode d_code;
    size_t d_rows;
};

} // namespace

std::unique_ptr<const ColumnCode> make_column_code(const std::string& name, size_t rows,
                                                   const std::vector<int64_t>& generators,
                                                   const std::string& puncturing)
{
    // Made first, so that its bad settings are refused whichever code is chosen.
    auto convolutional = std::make_unique<ConvolutionalColumns>(rows, generators, puncturing);
    switch (
        require_choice("network_code", name, {"convolutional", "xor", "bch-31-21", "bch-63-39"})) {
    case 0:
        return convolutional;
    case 1: // no feedback, and a parity of this row and the one before
        return std::make_unique<ConvolutionalColumns>(rows, std::vector<int64_t>{0b11, 0b10}, "01");
    case 2:
        return std::make_unique<BchColumns>(rows, 31, 21);
    default:
        return std::make_unique<BchColumns>(rows, 63, 39);
    }
}

} // namespace gr::coopnet

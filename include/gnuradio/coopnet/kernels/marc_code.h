// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/column_code.h>
#include <gnuradio/coopnet/kernels/interleaved_code.h>

#include <optional>

namespace gr::coopnet {

/// The frame of the multiple-access relay channel. Two users' packets alternate as the rows of a
/// matrix, and the relay sends the parity rows of a code on its columns. Users count from 0.
class MarcCode
{
public:
    static constexpr size_t users = 2;
    /// In the relay's mask, bit u says that its parity covers user u. Other rows count as zeros.
    static constexpr unsigned both_users = 0b11;
    static constexpr bool covers(unsigned mask, size_t user) { return (mask >> user & 1U) != 0; }

    /// With `words2`, the second user has that many words, and `words` is the first's.
    MarcCode(const std::shared_ptr<const AlgebraicCode>& word_code, int64_t words,
             const std::string& network_code, const std::vector<int64_t>& generators,
             const std::string& interleaver, int64_t seed, const std::string& puncturing = "01",
             std::optional<int64_t> words2 = std::nullopt);

    const std::shared_ptr<InterleavedCode>& user_code(size_t user) const
    {
        return d_user_codes.at(user);
    }
    const AlgebraicCode& word_code() const { return d_user_codes[0]->word_code(); }
    const ColumnCode& column_code() const { return *d_column_code; }

    /// Of a user in a frame: words and so packets, information bits, and sent bits.
    size_t words(size_t user = 0) const { return d_user_codes[user]->words(); }
    size_t k(size_t user = 0) const { return d_user_codes[user]->k(); }
    size_t n(size_t user = 0) const { return d_user_codes[user]->n(); }
    /// Of both users together.
    size_t rows() const { return words(0) + words(1); }
    size_t matrix_bits() const { return n(0) + n(1); }
    /// The length of a row.
    size_t packet_bits() const { return word_code().n(); }
    size_t relay_n() const { return d_column_code->parity_rows() * packet_bits(); }

    /// Where a user's packet starts in the matrix.
    size_t row_start(size_t user, size_t packet) const
    {
        return d_rows[user][packet] * packet_bits();
    }
    /// Where each bit of each of a user's words lies in the matrix.
    const std::vector<uint32_t>& matrix_places(size_t user) const { return d_matrix_places[user]; }

    /// One frame's `relay_n` bits, from each user's k information bits. Null leaves a user out.
    void encode_relay(std::array<const uint8_t*, users> bits, uint8_t* parities) const;

private:
    std::array<std::shared_ptr<InterleavedCode>, users> d_user_codes;
    std::array<std::vector<size_t>, users> d_rows;
    std::array<std::vector<uint32_t>, users> d_matrix_places;
    std::unique_ptr<const ColumnCode> d_column_code;
};

} // namespace gr::coopnet

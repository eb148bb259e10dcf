// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/marc_code.h>
#include <gnuradio/coopnet/kernels/require.h>

namespace gr::coopnet {

MarcCode::MarcCode(const std::shared_ptr<const AlgebraicCode>& word_code, int64_t words,
                   const std::string& network_code, const std::vector<int64_t>& generators,
                   const std::string& interleaver, int64_t seed, const std::string& puncturing,
                   std::optional<int64_t> words2)
{
    const std::array counts{words, words2.value_or(words)};
    require_range("words2", words2.value_or(1), 1, InterleavedCode::max_words);
    require(network_code != "xor" || counts[0] == counts[1],
            "the network code xor pairs the users' packets, so both need the same number of words");
    for (uint32_t user = 0; user < users; ++user) {
        d_user_codes[user] =
            std::make_shared<InterleavedCode>(word_code, counts[user], interleaver, seed, user);
    }
    // Each user's packets are spread evenly over the rows, so equal numbers alternate.
    for (size_t row = 0; row < rows(); ++row) {
        const size_t first = (2 * d_rows[0].size() + 1) * this->words(1);
        const size_t second = (2 * d_rows[1].size() + 1) * this->words(0);
        d_rows[first <= second ? 0 : 1].push_back(row);
    }
    const size_t columns = word_code->n();
    for (size_t user = 0; user < users; ++user) {
        for (const uint32_t place : d_user_codes[user]->places()) {
            d_matrix_places[user].push_back(row_start(user, place / columns) + place % columns);
        }
    }
    d_column_code = make_column_code(network_code, rows(), generators, puncturing);
}

void MarcCode::encode_relay(std::array<const uint8_t*, users> bits, uint8_t* parities) const
{
    std::vector<uint8_t> matrix(matrix_bits());
    std::vector<uint8_t> encoded(matrix_bits());
    for (size_t user = 0; user < users; ++user) {
        if (bits[user] == nullptr) {
            continue;
        }
        word_code().encode(bits[user], words(user), encoded.data());
        const uint8_t* bit = encoded.data();
        for (const uint32_t place : d_matrix_places[user]) {
            matrix[place] = *bit++;
        }
    }
    d_column_code->encode(matrix.data(), packet_bits(), parities);
}

} // namespace gr::coopnet

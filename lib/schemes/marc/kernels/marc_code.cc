// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/marc_code.h>
#include <gnuradio/coopnet/kernels/require.h>

namespace gr::coopnet {

MarcCode::MarcCode(const std::shared_ptr<const AlgebraicCode>& word_code, int64_t words,
                   const std::string& network_code, const std::vector<int64_t>& generators,
                   const std::string& interleaver, int64_t seed)
{
    const size_t columns = word_code->n();
    for (uint32_t user = 0; user < users; ++user) {
        d_user_codes[user] =
            std::make_shared<InterleavedCode>(word_code, words, interleaver, seed, user);
        for (const uint32_t place : d_user_codes[user]->places()) {
            d_matrix_places[user].push_back(row_start(user, place / columns) + place % columns);
        }
    }
    d_column_code = make_column_code(network_code, users * this->words(), generators);
}

void MarcCode::encode_relay(std::array<const uint8_t*, users> bits, uint8_t* parities) const
{
    std::vector<uint8_t> matrix(users * n());
    std::vector<uint8_t> encoded(n());
    for (size_t user = 0; user < users; ++user) {
        if (bits[user] == nullptr) {
            continue;
        }
        word_code().encode(bits[user], words(), encoded.data());
        const uint8_t* bit = encoded.data();
        for (const uint32_t place : d_matrix_places[user]) {
            matrix[place] = *bit++;
        }
    }
    d_column_code->encode(matrix.data(), packet_bits(), parities);
}

} // namespace gr::coopnet

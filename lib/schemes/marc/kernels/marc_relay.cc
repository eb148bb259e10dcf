// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/marc_relay.h>

#include <algorithm>

namespace gr::coopnet {

size_t UserDecoder::decode(size_t user, const float* llr, uint8_t* bits)
{
    const auto& places = d_code.user_code(user)->places();
    std::transform(places.begin(), places.end(), d_words.begin(),
                   [llr](uint32_t place) { return llr[place]; });
    d_decoder.decode(d_words.data(), d_code.words(user));
    size_t likely = 0;
    for (size_t word = 0; word < d_code.words(user); ++word) {
        bits = std::copy_n(d_decoder.word(word), d_code.word_code().k(), bits);
        likely += static_cast<size_t>(d_decoder.evidence(word) > 0);
    }
    return likely;
}

MarcRelay::MarcRelay(const MarcCode& code, bool check_crc)
    : d_code(code), d_decoder(code, UserDecoder::soft()), d_bits(code.k(0) + code.k(1))
{
    for (size_t user = 0; check_crc && user < MarcCode::users; ++user) {
        d_packets.emplace_back(static_cast<int64_t>(code.k(user)));
    }
}

unsigned MarcRelay::combine(std::array<const float*, MarcCode::users> llr, uint8_t* parities)
{
    std::array<const uint8_t*, MarcCode::users> trusted{};
    unsigned mask = 0;
    for (size_t user = 0; user < MarcCode::users; ++user) {
        const size_t k = d_code.k(user);
        uint8_t* bits = &d_bits[user * d_code.k(0)];
        bool sound = d_decoder.decode(user, llr[user], bits) == d_code.words(user);
        if (!d_packets.empty()) {
            sound = d_packets[user].read(bits).has_value();
            std::fill(bits + k - k % 8, bits + k, 0); // the padding, which no CRC covers
        }
        if (sound) {
            trusted[user] = bits;
            mask |= 1U << user;
        }
    }
    d_code.encode_relay(trusted, parities);
    return mask;
}

} // namespace gr::coopnet

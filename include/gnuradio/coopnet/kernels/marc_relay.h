// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/abp_decoder.h>
#include <gnuradio/coopnet/kernels/marc_code.h>
#include <gnuradio/coopnet/kernels/packet.h>

namespace gr::coopnet {

/// Decodes a user's frame from its own soft values alone.
class UserDecoder
{
public:
    /// Enough for nearly all that soft decoding can gain on short words.
    static AbpSettings soft() { return {10, 0.2}; }

    UserDecoder(const MarcCode& code, AbpSettings settings)
        : d_code(code), d_decoder(code.word_code(), settings), d_words(code.matrix_bits())
    {
    }

    /// n soft values to k bits. Gives the number of words that are more likely right than wrong.
    size_t decode(size_t user, const float* llr, uint8_t* bits);

private:
    const MarcCode& d_code;
    AbpDecoder d_decoder;
    std::vector<float> d_words;
};

/// The relay's work: it decodes both users, and encodes those that it is sure of.
class MarcRelay
{
public:
    /// With `check_crc` a frame must be a sound packet. Otherwise every word must be likely.
    MarcRelay(const MarcCode& code, bool check_crc);

    /// One frame: n soft values of each user to `relay_n` bits. Gives the mask.
    unsigned combine(std::array<const float*, MarcCode::users> llr, uint8_t* parities);

private:
    const MarcCode& d_code;
    UserDecoder d_decoder;
    /// Of each user, if CRCs are checked.
    std::vector<PacketCodec> d_packets;
    std::vector<uint8_t> d_bits;
};

} // namespace gr::coopnet

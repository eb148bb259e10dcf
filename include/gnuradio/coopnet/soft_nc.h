// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/code.h>
#include <gnuradio/coopnet/kernels/packet.h>
#include <gnuradio/coopnet/kernels/soft_xor.h>

namespace gr::coopnet {

/// Several streams of soft values in; those of their bits' XOR out.
class soft_combiner : public frame_block
{
public:
    soft_combiner(int64_t inputs, const std::string& rule);

private:
    void process(frame_batch& batch) override;

    XorRule d_rule;
};

/// Chooses what a two-way relay broadcasts.
///
/// In: the decoded XOR, unless `mode` is "forward"; then its soft values, unless it is "decode".
/// Out: n symbols, and their quality. A decoded XOR is sent if, without `mask`, it passes the CRC.
class xor_forwarder : public frame_block
{
public:
    xor_forwarder(std::shared_ptr<const Code> code, const std::string& mode,
                  std::vector<uint8_t> mask);

private:
    void process(frame_batch& batch) override;
    bool is_sound(const uint8_t* bits);

    std::shared_ptr<const Code> d_code;
    std::optional<PacketCodec> d_codec;
    bool d_forwards;
    std::vector<uint8_t> d_mask;
    std::vector<uint8_t> d_unmasked;
    std::vector<uint8_t> d_words;
};

/// In: a relay's symbols, their gains and their quality; the BPSK symbols that this end sent; the
/// direct link's soft values. Out: the soft values of the other end's word, from both paths.
class xor_demapper : public frame_block
{
public:
    explicit xor_demapper(int64_t frame_length);

private:
    void process(frame_batch& batch) override;

    size_t d_frame_length;
};

} // namespace gr::coopnet

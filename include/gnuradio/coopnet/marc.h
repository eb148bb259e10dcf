// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/marc_decode.h>

namespace gr::coopnet {

/// In: each user's n soft values. Out: the relay's parity bits, and the mask of the users in them.
class marc_combiner : public frame_block
{
public:
    marc_combiner(std::shared_ptr<const MarcCode> code, bool check_crc);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const MarcCode> d_code;
    MarcRelay d_relay;
};

/// In: soft values of each user and of the relay, and the relay's mask.
/// Out: each user's k bits, and optionally the share of words accepted after each iteration.
class marc_decoder : public frame_block
{
public:
    marc_decoder(std::shared_ptr<const MarcCode> code, const MarcSettings& settings);

private:
    void process(frame_batch& batch) override;
    unsigned checked_mask(float value);

    std::shared_ptr<const MarcCode> d_code;
    size_t d_iterations;
    MarcDecoder d_decoder;
};

} // namespace gr::coopnet

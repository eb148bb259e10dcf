// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

// Gray QPSK of unit power, with the first bit of each pair on the real axis. If a frame's length
// is odd, its last bit goes on both axes, so that no symbol straddles two frames.
namespace gr::coopnet {

/// In: `frame_length` bits. Out: half as many symbols, rounded up.
class qpsk_mapper : public frame_block
{
public:
    explicit qpsk_mapper(int64_t frame_length);

private:
    void process(frame_batch& batch) override;

    size_t d_bits;
};

/// In: a frame's symbols, and their gains. Out: `frame_length` soft values.
class qpsk_demapper : public frame_block
{
public:
    explicit qpsk_demapper(int64_t frame_length);

private:
    void process(frame_batch& batch) override;

    size_t d_bits;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/mapper.h>

// Gray QPSK of unit power, with the first bit of each pair on the real axis. If a frame's length
// is odd, its last bit goes on both axes, so that no symbol straddles two frames.
namespace gr::coopnet {

/// In: `frame_length` bits. Out: half as many symbols, rounded up.
class qpsk_mapper : public mapper
{
public:
    explicit qpsk_mapper(int64_t frame_length);
};

/// In: a frame's symbols, and their gains. Out: `frame_length` soft values.
class qpsk_demapper : public demapper
{
public:
    explicit qpsk_demapper(int64_t frame_length);
};

} // namespace gr::coopnet

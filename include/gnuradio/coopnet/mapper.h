// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/modulation.h>

namespace gr::coopnet {

/// In: `frame_length` bits. Out: their symbols.
class mapper : public frame_block
{
public:
    mapper(Modulation modulation, int64_t frame_length, const std::string& name = "mapper");

private:
    void process(frame_batch& batch) override;

    Modulation d_modulation;
    size_t d_bits;
};

/// In: a frame's symbols, and their gains. Out: `frame_length` soft values.
class demapper : public frame_block
{
public:
    demapper(Modulation modulation, int64_t frame_length, const std::string& name = "demapper");

private:
    void process(frame_batch& batch) override;

    Modulation d_modulation;
    size_t d_bits;
};

} // namespace gr::coopnet

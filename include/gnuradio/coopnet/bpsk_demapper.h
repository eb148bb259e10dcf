// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// In: received symbols and their channel gains. Out: one soft value per symbol.
class bpsk_demapper : public frame_block
{
public:
    /// Bit 1 is sent as `symbol`, and bit 0 as its negative.
    explicit bpsk_demapper(double noise_power, gr_complex symbol = 1);

private:
    void process(frame_batch& batch) override;

    float d_noise_power;
    gr_complex d_symbol;
};

} // namespace gr::coopnet

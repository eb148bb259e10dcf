// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

/// In: received symbols and their channel gains. Out: one soft value per symbol.
class bpsk_demapper : public frame_block
{
public:
    explicit bpsk_demapper(double noise_power);

private:
    void process(frame_batch& batch) override;

    float d_noise_power;
};

} // namespace gr::coopnet

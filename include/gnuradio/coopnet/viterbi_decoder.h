// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/conv_code.h>

namespace gr::coopnet {

/// n soft values in, k bits out.
class viterbi_decoder : public frame_block
{
public:
    explicit viterbi_decoder(std::shared_ptr<const ConvCode> code);

private:
    size_t full_batch() const override { return 32; } // its frames all take equally long
    void process(frame_batch& batch) override;

    std::shared_ptr<const ConvCode> d_code;
};

} // namespace gr::coopnet

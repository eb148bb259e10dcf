// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/code.h>

namespace gr::coopnet {

/// Encodes with any code: k bits in, n bits out.
class encoder : public frame_block
{
public:
    explicit encoder(std::shared_ptr<const Code> code);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const Code> d_code;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>

namespace gr::coopnet {

/// n soft values in; k bits out, and optionally their k posteriors.
class ra_decoder : public frame_block
{
public:
    ra_decoder(std::shared_ptr<const RaCode> code, int64_t iterations, bool early_stop);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const RaCode> d_code;
    Iterations d_iterations;
};

} // namespace gr::coopnet

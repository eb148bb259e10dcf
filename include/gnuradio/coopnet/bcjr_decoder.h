// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/bcjr.h>

namespace gr::coopnet {

/// In: n soft values. Out: k bits, and optionally their posteriors.
class bcjr_decoder : public frame_block
{
public:
    /// `bcjr` is "log-map" or "max-log".
    bcjr_decoder(std::shared_ptr<const RscCode> code, const std::string& bcjr);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const RscCode> d_code;
    Bcjr d_algorithm;
};

} // namespace gr::coopnet

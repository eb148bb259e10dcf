// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/abp_decoder.h>

namespace gr::coopnet {

/// Soft decoding of a Reed-Solomon or BCH code. In: n soft values.
/// Out: k bits; optionally the word's evidence, and n extrinsic values.
class abp_decoder : public frame_block
{
public:
    abp_decoder(std::shared_ptr<const AlgebraicCode> code, int64_t passes, double damping);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const AlgebraicCode> d_code;
    AbpSettings d_settings;
    std::vector<float> d_evidence;
};

} // namespace gr::coopnet

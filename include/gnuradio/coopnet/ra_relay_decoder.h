// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/ra_relay_decode.h>

namespace gr::coopnet {

/// In: soft values of the direct word and of the relay's word, and the relay's reliability.
/// Out: the source's k bits, and optionally their posteriors.
class ra_relay_decoder : public frame_block
{
public:
    /// `decoder` is "parallel" or "serial".
    ra_relay_decoder(std::shared_ptr<const RaCode> source_code,
                     std::shared_ptr<const RaCode> relay_code, const std::string& decoder,
                     int64_t iterations, bool early_stop);

private:
    void process(frame_batch& batch) override;

    std::shared_ptr<const RaCode> d_source_code;
    std::shared_ptr<const RaCode> d_relay_code;
    decltype(&ra_relay_decode_parallel) d_decode;
    Iterations d_iterations;
};

} // namespace gr::coopnet

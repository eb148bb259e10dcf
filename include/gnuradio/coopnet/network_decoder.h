// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/network_decode.h>

namespace gr::coopnet {

/// Decodes each frame under the network code that its sources say they sent.
///
/// In: the soft values of each source's own bits, then of each one's parity, then each parity's
/// mask, one per frame. Out: each source's bits, or with `soft` their soft values.
class network_decoder : public frame_block
{
public:
    network_decoder(int64_t sources, int64_t frame_length, const std::string& decoder, bool soft);

private:
    network_decoder(NetworkDecoder decoder, size_t frame_length, bool soft);

    void process(frame_batch& batch) override;
    std::vector<SourceSet> parities_of(const frame_batch& batch, size_t frame);

    NetworkDecoder d_decoder;
    size_t d_frame_length;
    bool d_soft;
    std::vector<float> d_posteriors;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/packet.h>

namespace gr::coopnet {

/// Bytes in, packets of k bits out. When the input ends, what is left goes in an end packet, and
/// idle packets follow until `min_frames` have been sent.
class packetiser : public frame_block
{
public:
    packetiser(int64_t k, int64_t min_frames, int64_t file_number);

    size_t payload_bytes() const { return d_codec.capacity(); }

private:
    packetiser(PacketCodec codec, int64_t min_frames, int64_t file_number);

    void reset() override;
    void process(frame_batch& batch) override;
    bool flush(frame_batch& batch, size_t leftover) override;

    PacketCodec d_codec;
    uint64_t d_min_frames;
    uint8_t d_file;
    uint32_t d_sequence = 0;
    bool d_end_sent = false;
};

} // namespace gr::coopnet

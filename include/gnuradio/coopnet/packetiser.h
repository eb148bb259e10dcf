// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/packet.h>

namespace gr::coopnet {

class FileLength;

/// Bytes in, packets of k bits out. When the input ends, what is left goes in an end packet, and
/// idle packets follow until `min_frames` have been sent. Without that they follow until the
/// longest file of the network has ended, because the first stream to end stops all the others.
class packetiser : public frame_block
{
public:
    packetiser(int64_t k, std::optional<int64_t> min_frames, int64_t file_number);

    size_t payload_bytes() const { return d_codec.capacity(); }

    bool stop() override;

private:
    packetiser(PacketCodec codec, std::optional<int64_t> min_frames, int64_t file_number);

    bool needs_own_thread() const override { return true; }
    void reset() override;
    void process(frame_batch& batch) override;
    bool flush(frame_batch& batch, size_t leftover) override;
    /// Those of the other packetisers whose packets meet its own.
    std::vector<std::shared_ptr<FileLength>> other_files();

    PacketCodec d_codec;
    std::optional<uint64_t> d_min_frames;
    uint8_t d_file;
    uint64_t d_file_frames = 0;
    bool d_end_sent = false;
    std::shared_ptr<FileLength> d_length;
    std::vector<std::shared_ptr<FileLength>> d_other_files;
};

} // namespace gr::coopnet

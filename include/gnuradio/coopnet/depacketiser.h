// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/packet.h>

namespace gr::coopnet {

/// What has become of a file so far. Frames are numbered from 0 and do not wrap.
struct transfer_status {
    /// Keeps the memory of an endless, lossy transfer bounded.
    static constexpr size_t max_listed_gaps = 100'000;

    uint64_t delivered_frames = 0;
    uint64_t delivered_bytes = 0;
    /// Frames known to be missing, because a later one arrived.
    uint64_t lost_frames = 0;
    /// The first runs of those frames, as [first, last].
    std::vector<std::pair<uint64_t, uint64_t>> gaps;
    /// Sound packets with this file's number that cannot belong to it.
    uint64_t stray_frames = 0;
    /// Bytes delivered of files before this one, whose sender then started again.
    uint64_t earlier_bytes = 0;
    bool ended = false;

    uint64_t next_frame() const { return delivered_frames + lost_frames; }
    bool complete() const { return ended && lost_frames == 0 && stray_frames == 0; }
};

/// Packets of k bits in; the payload of each sound one out, in order.
class depacketiser : public frame_block
{
public:
    explicit depacketiser(int64_t k);

    transfer_status status() const;

private:
    explicit depacketiser(PacketCodec codec);

    void reset() override;
    void process(frame_batch& batch) override;
    bool flush(frame_batch& batch, size_t leftover) override;
    /// Accounts for a packet, and says whether its payload belongs in the output.
    bool accept(const std::optional<Packet>& packet);
    bool is_stray(const Packet& packet) const;
    bool begins_file(const Packet& packet) const;

    PacketCodec d_codec;
    mutable std::mutex d_mutex;
    transfer_status d_status;
    uint8_t d_file = 0;
    /// The sequence number of the last sound packet, if that was a stray.
    std::optional<uint32_t> d_last_stray;
};

} // namespace gr::coopnet

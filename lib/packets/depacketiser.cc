// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/depacketiser.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>

namespace gr::coopnet {

depacketiser::depacketiser(int64_t k) : depacketiser(PacketCodec(k)) {}

depacketiser::depacketiser(PacketCodec codec)
    : frame_block("depacketiser", {frames_of<uint8_t>(codec.k())},
                  {frames_of<uint8_t>(codec.capacity())}),
      d_codec(std::move(codec))
{
}

transfer_status depacketiser::status() const
{
    const std::scoped_lock lock(d_mutex);
    return d_status;
}

void depacketiser::reset()
{
    const std::scoped_lock lock(d_mutex);
    d_status = {};
    d_last_stray.reset();
}

void depacketiser::process(frame_batch& batch)
{
    const std::scoped_lock lock(d_mutex);
    auto* out = batch.out<uint8_t>(0);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* bits = batch.in<uint8_t>(0) + frame * d_codec.k();
        // A slot in which nothing was heard decodes to zeros, and is no fault.
        const bool erased = std::find(bits, bits + d_codec.k(), 1) == bits + d_codec.k();
        const auto packet = d_codec.read(bits);
        const size_t length = !erased && accept(packet) ? packet->length : 0;
        if (length > 0) {
            out = std::copy_n(packet->payload, length, out);
        }
        batch.lengths.push_back(length);
    }
}

bool depacketiser::is_stray(const Packet& packet) const
{
    const uint64_t next = d_status.next_frame();
    const uint64_t skipped = (packet.sequence - next) % Packet::sequence_modulus;
    const bool behind = next > 0 && skipped >= Packet::sequence_modulus / 2;
    return behind || (d_status.ended && !(packet.kind == Packet::Kind::idle && skipped == 0));
}

// A flowgraph that starts again keeps its file number, and counts from 0. If that packet is lost,
// the next ones are strays that rise.
bool depacketiser::begins_file(const Packet& packet) const
{
    const bool rising = d_last_stray && packet.sequence > *d_last_stray;
    return d_status.next_frame() > 0 &&
           (packet.file != d_file || (is_stray(packet) && (packet.sequence == 0 || rising)));
}

bool depacketiser::accept(const std::optional<Packet>& packet)
{
    if (!packet) {
        report("bad packet", "a packet failed its CRC and was dropped");
        return false;
    }
    if (!packet->is_known()) {
        report("unknown version", concat("dropped a packet of format version ", +packet->version,
                                         "; this release reads up to ", +Packet::newest_version));
        return false;
    }
    if (packet->kind == Packet::Kind::messages) {
        report("wrong traffic", "dropped a packet of messages, where a file was expected");
        return false;
    }
    if (begins_file(*packet)) {
        report("new file", "the sender has started again, so what follows is another file");
        const uint64_t earlier_bytes = d_status.earlier_bytes + d_status.delivered_bytes;
        d_status = {};
        d_status.earlier_bytes = earlier_bytes;
    }
    d_file = packet->file;
    d_last_stray.reset();
    if (is_stray(*packet)) {
        d_last_stray = packet->sequence;
        report("stray packet", "dropped a packet from before the last one, or after the end; "
                               "has the sender started again?");
        ++d_status.stray_frames;
        return false;
    }
    const uint64_t next = d_status.next_frame();
    if (const uint64_t skipped = (packet->sequence - next) % Packet::sequence_modulus) {
        d_status.lost_frames += skipped;
        if (d_status.gaps.size() < transfer_status::max_listed_gaps) {
            d_status.gaps.emplace_back(next, next + skipped - 1);
        }
    }
    if (packet->kind == Packet::Kind::idle) {
        return false;
    }
    ++d_status.delivered_frames;
    d_status.delivered_bytes += packet->length;
    d_status.ended = packet->kind == Packet::Kind::end;
    return true;
}

bool depacketiser::flush(frame_batch& batch, size_t leftover)
{
    const transfer_status last = status();
    if (last.delivered_frames == 0) {
        report("incomplete file",
               "the file is incomplete: no frame arrived. Unless the links are that weak, check "
               "that the codes and frame lengths agree, and that no two senders have the same "
               "Number or End",
               false);
    } else if (last.ended && last.lost_frames == 0 && last.stray_frames > 0) {
        report("incomplete file",
               "the file is incomplete, or mixed with another: its end came, but so did packets "
               "that cannot belong to it",
               false);
    } else if (!last.complete()) {
        report("incomplete file",
               concat("the file is incomplete: ", last.delivered_frames, " frames arrived",
                      last.ended ? concat(" of ", last.next_frame()) : ", and its end never came"),
               false);
    }
    return frame_block::flush(batch, leftover);
}

} // namespace gr::coopnet

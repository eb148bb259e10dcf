// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/packetiser.h>

namespace gr::coopnet {

packetiser::packetiser(int64_t k, int64_t min_frames, int64_t file_number)
    : packetiser(PacketCodec(k), min_frames, file_number)
{
}

packetiser::packetiser(PacketCodec codec, int64_t min_frames, int64_t file_number)
    : frame_block("packetiser", {frames_of<uint8_t>(codec.capacity())},
                  {frames_of<uint8_t>(codec.k())}),
      d_codec(std::move(codec)), d_min_frames(require_non_negative("min_frames", min_frames)),
      d_file(static_cast<uint8_t>(require_range("file_number", file_number, 0, 255)))
{
}

void packetiser::reset()
{
    d_sequence = 0;
    d_end_sent = false;
}

void packetiser::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* payload = batch.in<uint8_t>(0) + frame * payload_bytes();
        d_codec.write({Packet::Kind::data, d_file, d_sequence++, payload, payload_bytes()},
                      batch.out<uint8_t>(0) + frame * d_codec.k());
    }
}

bool packetiser::flush(frame_batch& batch, size_t leftover)
{
    if (!d_end_sent) {
        d_codec.write({Packet::Kind::end, d_file, d_sequence++, batch.in<uint8_t>(0), leftover},
                      batch.out<uint8_t>(0));
        d_end_sent = true;
        return true;
    }
    if (batch.first_frame >= d_min_frames) {
        return false;
    }
    d_codec.write({Packet::Kind::idle, d_file, d_sequence}, batch.out<uint8_t>(0));
    return true;
}

} // namespace gr::coopnet

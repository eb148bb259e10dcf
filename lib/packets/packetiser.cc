// SPDX-License-Identifier: GPL-3.0-or-later
#include "fellow_senders.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/packetiser.h>

#include <gnuradio/block_detail.h>

#include <boost/thread/thread.hpp>

namespace gr::coopnet {

packetiser::packetiser(int64_t k, std::optional<int64_t> min_frames, int64_t file_number)
    : packetiser(PacketCodec(k), min_frames, file_number)
{
}

packetiser::packetiser(PacketCodec codec, std::optional<int64_t> min_frames, int64_t file_number)
    : frame_block("packetiser", {frames_of<uint8_t>(codec.capacity())},
                  {frames_of<uint8_t>(codec.k())}),
      d_codec(std::move(codec)),
      d_file(static_cast<uint8_t>(require_range("file_number", file_number, 0, 255)))
{
    if (min_frames) {
        d_min_frames = require_non_negative("min_frames", *min_frames);
    }
}

void packetiser::reset()
{
    d_file_frames = 0;
    d_end_sent = false;
}

void packetiser::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* payload = batch.in<uint8_t>(0) + frame * payload_bytes();
        d_codec.write({Packet::Kind::data, d_file, static_cast<uint32_t>(d_file_frames++), payload,
                       payload_bytes()},
                      batch.out<uint8_t>(0) + frame * d_codec.k());
    }
}

bool packetiser::a_fellow_sends(uint64_t frame) const
{
    for (bool all_ended = false; !all_ended;) {
        all_ended = true;
        for (const auto& each : d_fellows) {
            const auto fellow = each.lock();
            // In this order, or it might end between the two with a frame that we missed.
            all_ended = all_ended && (!fellow || fellow->d_end_sent || fellow->detail()->done());
            if (fellow && fellow->d_file_frames > frame) {
                return true;
            }
        }
        boost::this_thread::sleep(boost::posix_time::milliseconds(1)); // stop() ends it
    }
    return false;
}

bool packetiser::flush(frame_batch& batch, size_t leftover)
{
    if (!d_end_sent) {
        d_codec.write({Packet::Kind::end, d_file, static_cast<uint32_t>(d_file_frames++),
                       batch.in<uint8_t>(0), leftover},
                      batch.out<uint8_t>(0));
        d_end_sent = true;
        if (!d_min_frames) {
            d_fellows = fellow_senders(*this);
        }
        return true;
    }
    if (d_min_frames ? batch.first_frame >= *d_min_frames : !a_fellow_sends(batch.first_frame)) {
        return false;
    }
    d_codec.write({Packet::Kind::idle, d_file, static_cast<uint32_t>(d_file_frames)},
                  batch.out<uint8_t>(0));
    return true;
}

} // namespace gr::coopnet

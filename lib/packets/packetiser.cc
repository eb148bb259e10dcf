// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/neighbours.h"
#include "file_length.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/packetiser.h>

#include <algorithm>

namespace gr::coopnet {

packetiser::packetiser(int64_t k, std::optional<int64_t> min_frames, int64_t file_number)
    : packetiser(PacketCodec(k), min_frames, file_number)
{
}

packetiser::packetiser(PacketCodec codec, std::optional<int64_t> min_frames, int64_t file_number)
    : frame_block("packetiser", {frames_of<uint8_t>(codec.capacity())},
                  {frames_of<uint8_t>(codec.k())}),
      d_codec(std::move(codec)),
      d_file(static_cast<uint8_t>(require_range("file_number", file_number, 0, 255))),
      d_length(std::make_shared<FileLength>())
{
    if (min_frames) {
        d_min_frames = require_non_negative("min_frames", *min_frames);
    }
}

void packetiser::reset()
{
    d_file_frames = 0;
    d_end_sent = false;
    d_length->announce(0, false);
    if (!d_min_frames) {
        d_other_files = other_files();
    }
}

bool packetiser::stop()
{
    d_length->announce(d_file_frames, d_end_sent || has_ended());
    return true;
}

void packetiser::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const uint8_t* payload = batch.in<uint8_t>(0) + frame * payload_bytes();
        d_codec.write({Packet::Kind::data, d_file, static_cast<uint32_t>(d_file_frames++), payload,
                       payload_bytes()},
                      batch.out<uint8_t>(0) + frame * d_codec.k());
    }
    d_length->announce(d_file_frames, false);
}

std::vector<std::shared_ptr<FileLength>> packetiser::other_files()
{
    const auto is_packetiser = [](const block_sptr& block) {
        return dynamic_cast<packetiser*>(block.get()) != nullptr;
    };
    // What feeds a packetiser is not yet packets.
    const auto joined_by_packets = [&](const block_sptr& block) {
        auto joined = readers_of(block);
        joined.erase(std::remove_if(joined.begin(), joined.end(), is_packetiser), joined.end());
        const auto writers = is_packetiser(block) ? std::vector<block_sptr>() : writers_to(block);
        joined.insert(joined.end(), writers.begin(), writers.end());
        return joined;
    };
    std::vector<std::shared_ptr<FileLength>> files;
    for (const block_sptr& block : reachable(shared_from_base<gr::block>(), joined_by_packets)) {
        if (is_packetiser(block)) {
            // One that packs another's file again ends only after it, so waiting would never end.
            const auto upstream = reachable(block, writers_to);
            if (std::none_of(upstream.begin(), upstream.end(), is_packetiser)) {
                files.push_back(std::static_pointer_cast<packetiser>(block)->d_length);
            }
        }
    }
    return files;
}

bool packetiser::flush(frame_batch& batch, size_t leftover)
{
    if (!d_end_sent) {
        d_codec.write({Packet::Kind::end, d_file, static_cast<uint32_t>(d_file_frames++),
                       batch.in<uint8_t>(0), leftover},
                      batch.out<uint8_t>(0));
        d_end_sent = true;
        d_length->announce(d_file_frames, true);
        return true;
    }
    const auto has_frame = [&](const auto& file) { return file->has(batch.first_frame); };
    if (batch.first_frame >= d_min_frames.value_or(0) &&
        std::none_of(d_other_files.begin(), d_other_files.end(), has_frame)) {
        return false;
    }
    d_codec.write({Packet::Kind::idle, d_file, static_cast<uint32_t>(d_file_frames)},
                  batch.out<uint8_t>(0));
    return true;
}

} // namespace gr::coopnet

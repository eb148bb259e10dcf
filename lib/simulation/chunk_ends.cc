// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/chunk_ends.h"

#include <algorithm>

namespace gr::coopnet {

random_packets::random_packets(int64_t k, uint64_t frames, uint64_t seed)
    : frame_block("random_packets", {}, {frames_of<uint8_t>(checked_frame_length(k))}), d_k(k),
      d_frames(frames), d_seed(seed),
      d_codec(k < PacketCodec::min_k ? std::nullopt : std::optional<PacketCodec>(k)),
      d_random(seed, 0, d_codec ? 256 : 2), d_drawn(d_codec ? d_codec->capacity() : d_k)
{
}

void random_packets::process(frame_batch& batch)
{
    batch.frames = std::min<uint64_t>(batch.frames, d_frames - batch.first_frame);
    batch.last = batch.first_frame + batch.frames == d_frames;
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        std::generate(d_drawn.begin(), d_drawn.end(),
                      [this] { return static_cast<uint8_t>(d_random.ran_int()); });
        uint8_t* bits = batch.out<uint8_t>(0) + frame * d_k;
        if (d_codec) {
            const auto sequence = static_cast<uint32_t>(batch.first_frame + frame);
            d_codec->write({Packet::Kind::data, 0, sequence, d_drawn.data(), d_drawn.size()}, bits);
        } else {
            std::copy(d_drawn.begin(), d_drawn.end(), bits);
        }
    }
}

void value_log::process(frame_batch& batch)
{
    d_values.insert(d_values.end(), batch.in<float>(0), batch.in<float>(0) + batch.frames);
}

} // namespace gr::coopnet

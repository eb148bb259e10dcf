// SPDX-License-Identifier: GPL-3.0-or-later
// A sweep's source and sink. The stock blocks would do, but they need GNU Radio's scheduler.
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/packet.h>
#include <gnuradio/random.h>

namespace gr::coopnet {

/// So many packets of `k` bits with random payloads, or bare random bits where none would fit.
/// They are those of a Random Uniform Source with this `seed`, on which saved sweeps rely.
class random_packets : public frame_block
{
public:
    random_packets(int64_t k, uint64_t frames, uint64_t seed);

private:
    void reset() override { d_random.reseed(d_seed); }
    void process(frame_batch& batch) override;

    size_t d_k;
    uint64_t d_frames;
    uint64_t d_seed;
    std::optional<PacketCodec> d_codec;
    gr::random d_random;
    std::vector<uint8_t> d_drawn;
};

/// Keeps a stream of floats. Read them once the flowgraph has ended.
class value_log : public frame_block
{
public:
    value_log() : frame_block("value_log", {frames_of<float>(1)}, {}) {}

    const std::vector<float>& values() const { return d_values; }

private:
    void reset() override { d_values.clear(); }
    void process(frame_batch& batch) override;

    std::vector<float> d_values;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/modulation.h>
#include <gnuradio/coopnet/kernels/scrambler.h>

namespace gr::coopnet {

/// How frames of bits become symbols.
struct frame_mapping {
    Modulation modulation;
    int64_t bits;
    /// Equal parts of the frame, which each fill whole symbols.
    int64_t parts = 1;
    bool scrambles = false;
    bool max_log = false;

    /// Per frame. It refuses lengths that make no sense.
    int64_t symbols() const;
    std::optional<Scrambler> scrambler() const;
};

/// In: a frame of bits. Out: their symbols.
class mapper : public frame_block
{
public:
    explicit mapper(frame_mapping mapping, const std::string& name = "mapper");

private:
    void process(frame_batch& batch) override;

    frame_mapping d_mapping;
    std::optional<Scrambler> d_scrambler;
    std::vector<uint8_t> d_scrambled;
};

/// In: a frame's symbols, and their gains. Out: its bits' soft values.
class demapper : public frame_block
{
public:
    explicit demapper(frame_mapping mapping, const std::string& name = "demapper");

private:
    void process(frame_batch& batch) override;

    frame_mapping d_mapping;
    std::optional<Scrambler> d_scrambler;
    std::vector<float> d_scrambled;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace gr::coopnet {

/// How a link fades, before its mean SNR is applied. It never changes, so blocks may share it.
class ChannelModel
{
public:
    using Gains = std::vector<std::complex<float>>;

    virtual ~ChannelModel() = default;

    /// "awgn" or "rayleigh".
    static std::shared_ptr<ChannelModel> named(const std::string& name);

    /// The frames from number `first` on: a gain for each frame, or for each of its symbols.
    virtual Gains gains(uint64_t seed, uint64_t first, size_t frames, size_t symbols) const = 0;
    /// A gain for each frame and each of `pairs` of antennas. By default each pair is a link.
    virtual Gains matrices(uint64_t seed, uint64_t first, size_t frames, size_t pairs) const;
    /// Whether no gain ever changes.
    virtual bool constant() const { return false; }
    /// Whether every phase is as likely as any other.
    virtual bool scatters() const { return false; }
};

/// Looks up fades, which it draws in fixed blocks so that they do not depend on any batch.
class Fades
{
public:
    using Draw = std::function<ChannelModel::Gains(uint64_t seed, uint64_t first, size_t frames)>;

    struct Fade {
        const std::complex<float>* gains;
        size_t count;
    };

    /// A fade has at most `size` gains. Each of `conversations` has a sequence of its own.
    Fades(Draw draw, uint64_t seed, size_t size, size_t conversations);

    /// It is valid until the next call.
    Fade at(size_t conversation, uint64_t number);

private:
    struct Block {
        uint64_t first = 0;
        ChannelModel::Gains gains;
    };

    Draw d_draw;
    uint64_t d_seed;
    size_t d_block_frames;
    std::vector<Block> d_blocks;
};

} // namespace gr::coopnet

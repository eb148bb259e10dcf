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

    /// "awgn", "rayleigh", "rician" with a factor of 6 dB, or "nakagami" with m = 2.
    static std::shared_ptr<ChannelModel> named(const std::string& name);

    /// Rayleigh fading, but for a line of sight with `rice_factor` times the scattered power, or an
    /// envelope of `nakagami_m`. It moves with Clarke's spectrum if `doppler` is above 0.
    static std::shared_ptr<ChannelModel> scattering(double rice_factor, double nakagami_m,
                                                    double doppler);

    /// The frames from number `first` on: a gain for each frame, or for each of its symbols.
    virtual Gains gains(uint64_t seed, uint64_t first, size_t frames, size_t symbols) const = 0;
    /// A gain for each frame and each of `pairs` of antennas. By default each pair is a link.
    virtual Gains matrices(uint64_t seed, uint64_t first, size_t frames, size_t pairs) const;
    /// Whether no gain ever changes.
    virtual bool constant() const { return false; }
    /// Whether every phase is as likely as any other.
    virtual bool scatters() const { return false; }

    /// The largest Doppler shift, in cycles per symbol. If there is one, links use track().
    virtual double doppler() const { return 0; }
    /// The gains of `count` symbols, from number `first` of one endless process.
    virtual void track(uint64_t seed, uint64_t first, size_t count,
                       std::complex<float>* gains) const;
};

/// Where a link's frames lie in time. Conversations take turns, and each has a time of its own.
struct FrameTiming {
    size_t conversations = 1;
    /// Symbols from one round to the next, and from a round's start to the frame's.
    uint64_t period = 1;
    uint64_t offset = 0;

    uint64_t first_symbol(uint64_t frame) const { return frame / conversations * period + offset; }
    /// Of the fades of this frame's conversation.
    uint64_t seed_of(uint64_t frame, uint64_t seed) const;
};

/// What a least-squares estimate from so many pilots of unit power adds to a gain; 0 for none.
std::complex<float> estimation_error(uint64_t seed, uint64_t number, size_t pilots);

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

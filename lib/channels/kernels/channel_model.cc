// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/channel_model.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

// Seeded results of users' models depend on these two.
constexpr size_t most_block_frames = 256;
constexpr size_t most_block_gains = size_t{1} << 17;

class Awgn : public ChannelModel
{
    Gains gains(uint64_t /*seed*/, uint64_t /*first*/, size_t frames,
                size_t /*symbols*/) const override
    {
        Gains ones(frames, 1);
        return ones;
    }

    bool constant() const override { return true; }
};

class Rayleigh : public ChannelModel
{
    Gains gains(uint64_t seed, uint64_t first, size_t frames, size_t /*symbols*/) const override
    {
        Gains fades(frames);
        for (size_t frame = 0; frame < frames; ++frame) {
            fades[frame] = rayleigh_fade(seed, first + frame);
        }
        return fades;
    }

    // Unit noise has the very distribution of a Rayleigh fade, and a whole matrix comes at once.
    Gains matrices(uint64_t seed, uint64_t first, size_t frames, size_t pairs) const override
    {
        Gains fades(frames * pairs);
        for (size_t frame = 0; frame < frames; ++frame) {
            auto* matrix = &fades[frame * pairs];
            pass_through_channel(seed, first + frame, 0, matrix, pairs, matrix);
        }
        return fades;
    }

    bool scatters() const override { return true; }
};

} // namespace

std::shared_ptr<ChannelModel> ChannelModel::named(const std::string& name)
{
    if (require_choice("channel", name, {"awgn", "rayleigh"}) == 0) {
        return std::make_shared<Awgn>();
    }
    return std::make_shared<Rayleigh>();
}

ChannelModel::Gains ChannelModel::matrices(uint64_t seed, uint64_t first, size_t frames,
                                           size_t pairs) const
{
    Gains all(frames * pairs);
    for (size_t pair = 0; pair < pairs; ++pair) {
        const Gains own = gains(threefry(seed, pair), first, frames, 1);
        for (size_t frame = 0; frame < frames; ++frame) {
            all[frame * pairs + pair] = own[frame];
        }
    }
    return all;
}

Fades::Fades(Draw draw, uint64_t seed, size_t size, size_t conversations)
    : d_draw(std::move(draw)), d_seed(seed),
      d_block_frames(std::clamp<size_t>(most_block_gains / size, 1, most_block_frames)),
      d_blocks(conversations)
{
}

Fades::Fade Fades::at(size_t conversation, uint64_t number)
{
    Block& block = d_blocks[conversation];
    const uint64_t first = number - number % d_block_frames;
    if (block.gains.empty() || block.first != first) {
        // The complement keeps these seeds apart from those of frames' noise.
        const uint64_t seed = conversation == 0 ? d_seed : threefry(d_seed, ~conversation);
        block = {first, d_draw(seed, first, d_block_frames)};
    }
    const size_t count = block.gains.size() / d_block_frames;
    return {&block.gains[(number - first) * count], count};
}

} // namespace gr::coopnet

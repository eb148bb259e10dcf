// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/channel_model.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <stdexcept>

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

uint64_t conversation_seed(uint64_t seed, size_t conversation)
{
    // The complement keeps these seeds apart from those of frames' noise.
    return conversation == 0 ? seed : threefry(seed, ~conversation);
}

} // namespace

std::shared_ptr<ChannelModel> ChannelModel::named(const std::string& name)
{
    switch (require_choice("channel", name, {"awgn", "rayleigh", "rician", "nakagami"})) {
    case 0:
        return std::make_shared<Awgn>();
    case 1:
        return scattering(0, 1, 0);
    case 2:
        return scattering(std::pow(10.0, 0.6), 1, 0);
    default:
        return scattering(0, 2, 0);
    }
}

void ChannelModel::track(uint64_t /*seed*/, uint64_t /*first*/, size_t /*count*/,
                         std::complex<float>* /*gains*/) const
{
    throw std::logic_error("a model with a Doppler shift must have track()");
}

uint64_t FrameTiming::seed_of(uint64_t frame, uint64_t seed) const
{
    return conversation_seed(seed, frame % conversations);
}

std::complex<float> estimation_error(uint64_t seed, uint64_t number, size_t pilots)
{
    constexpr uint64_t key = 0x70696c6f7473; // keeps it apart from the fades of this seed
    return pilots == 0 ? 0
                       : rayleigh_fade(seed ^ key, number) / std::sqrt(static_cast<float>(pilots));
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
        block = {first, d_draw(conversation_seed(d_seed, conversation), first, d_block_frames)};
    }
    const size_t count = block.gains.size() / d_block_frames;
    return {&block.gains[(number - first) * count], count};
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/scrambler.h>

#include <array>
#include <numeric>

namespace gr::coopnet {

Scrambler::Scrambler(size_t length, size_t parts)
{
    require(parts > 0 && length % parts == 0, "a frame of ", length, " bits has no ", parts,
            " equal parts");
    constexpr uint64_t seed = 0x736372616d626c65;
    Random places(seed, 0);
    Random signs(seed, 1);
    std::vector<uint32_t> part(length / parts);
    while (d_order.size() < length) {
        std::iota(part.begin(), part.end(), static_cast<uint32_t>(d_order.size()));
        places.shuffle(part);
        d_order.insert(d_order.end(), part.begin(), part.end());
    }
    while (d_flips.size() < length) {
        d_flips.push_back(static_cast<uint8_t>(signs.below(2)));
    }
}

void Scrambler::scramble(const uint8_t* bits, size_t frames, uint8_t* sent) const
{
    const size_t length = d_order.size();
    const uint32_t* order = d_order.data();
    const uint8_t* flips = d_flips.data();
    for (size_t frame = 0; frame < frames; ++frame, bits += length, sent += length) {
        for (size_t i = 0; i < length; ++i) {
            sent[i] = bits[order[i]] ^ flips[i];
        }
    }
}

void Scrambler::unscramble(const float* received, size_t frames, float* llr) const
{
    constexpr std::array<float, 2> signs{1, -1};
    const size_t length = d_order.size();
    for (size_t frame = 0; frame < frames; ++frame, received += length, llr += length) {
        for (size_t i = 0; i < length; ++i) {
            llr[d_order[i]] = received[i] * signs[d_flips[i]];
        }
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/random.h>

namespace gr::coopnet {

uint64_t threefry(uint64_t key, uint64_t counter)
{
    const auto key0 = static_cast<uint32_t>(key);
    const auto key1 = static_cast<uint32_t>(key >> 32);
    const std::array<uint32_t, 3> keys{key0, key1, key0 ^ key1 ^ threefry_parity};
    uint32_t x0 = static_cast<uint32_t>(counter) + key0;
    uint32_t x1 = static_cast<uint32_t>(counter >> 32) + key1;
    for (uint32_t group = 1; group <= 5; ++group) {
        for (uint32_t round = 4 * (group - 1); round < 4 * group; ++round) {
            const int bits = threefry_rotations[round % 8];
            x0 += x1;
            x1 = ((x1 << bits) | (x1 >> (32 - bits))) ^ x0;
        }
        x0 += keys[group % 3];
        x1 += keys[(group + 1) % 3] + group;
    }
    return (uint64_t{x1} << 32) | x0;
}

} // namespace gr::coopnet

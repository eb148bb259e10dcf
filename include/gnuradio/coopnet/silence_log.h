// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

namespace gr::coopnet {

/// Which of a sender's first frames were all zeros. Read it once the flowgraph has ended.
class silence_log
{
public:
    explicit silence_log(size_t frames = 0) : d_silent(frames) {}

    /// Whether this frame is silent.
    bool check(uint64_t frame, const gr_complex* symbols, size_t count)
    {
        const auto* parts = reinterpret_cast<const float*>(symbols);
        bool silent = true;
        // In pieces, so that the inner loop is vectorised and a sent frame is soon known.
        for (size_t first = 0; silent && first < 2 * count; first += piece) {
            uint32_t any = 0;
            for (size_t part = first; part < std::min(first + piece, 2 * count); ++part) {
                uint32_t bits = 0;
                std::memcpy(&bits, parts + part, sizeof bits);
                any |= bits;
            }
            silent = any << 1 == 0; // -0 is silent too
        }
        if (frame < d_silent.size()) {
            d_silent[frame] = static_cast<uint8_t>(silent);
        }
        return silent;
    }

    const std::vector<uint8_t>& frames() const { return d_silent; }

private:
    static constexpr size_t piece = 256;

    std::vector<uint8_t> d_silent;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <vector>

namespace gr::coopnet {

/// The energy of a sender's first frames. Read it once the flowgraph has ended.
class energy_log
{
public:
    explicit energy_log(size_t frames = 0) : d_energies(frames) {}

    /// Notes a frame, and says whether it is silent.
    bool note(uint64_t frame, const gr_complex* symbols, size_t count)
    {
        if (frame < d_energies.size()) {
            d_energies[frame] = energy_of(symbols, count);
            return d_energies[frame] == 0;
        }
        return (count == 0 || symbols[0] == gr_complex()) && energy_of(symbols, count) == 0;
    }

    const std::vector<double>& frames() const { return d_energies; }

private:
    std::vector<double> d_energies;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/random.h>

namespace gr::coopnet {

/// The information bit at each accumulator step: `repeat` copies of each, shuffled.
std::vector<uint32_t> random_interleaver(size_t k, size_t repeat, Random& random);

/// Swaps copies until, where it can, no bit lies near itself and no two bits are neighbours twice.
/// Those two patterns make the light codewords behind an RA code's error floor.
void spread_interleaver(std::vector<uint32_t>& step_bits, size_t repeat, Random& random);

} // namespace gr::coopnet

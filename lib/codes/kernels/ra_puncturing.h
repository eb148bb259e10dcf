// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/random.h>

// Each function returns `count` of the accumulator's steps, ascending. The first two take them from
// a ranking that does not depend on `count`, which is what makes puncturing incremental.
namespace gr::coopnet {

/// Exactly periodic at rates 1/2, 2/3, 4/5, 8/9 and so on, and close to it in between.
std::vector<uint32_t> even_puncturing(size_t k, size_t repeat, size_t count);

std::vector<uint32_t> random_puncturing(size_t steps, size_t count, Random random);

/// Their spacings differ by at most 1, at every rate.
std::vector<uint32_t> periodic_puncturing(size_t steps, size_t count);

} // namespace gr::coopnet

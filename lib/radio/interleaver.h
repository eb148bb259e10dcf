// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <numeric>

namespace gr::coopnet {

/// Calls `visit(symbol, cell)` for each of some symbols, as docs/air-format.md places them.
template <class Visit>
void each_cell(size_t symbols, bool interleaved, Visit visit)
{
    constexpr size_t least_stride = 37;
    if (!interleaved || symbols == 0) {
        for (size_t symbol = 0; symbol < symbols; ++symbol) {
            visit(symbol, symbol);
        }
        return;
    }
    size_t stride = least_stride;
    while (std::gcd(stride, symbols) != 1) {
        ++stride;
    }
    stride %= symbols;
    for (size_t symbol = 0, cell = 0; symbol < symbols; ++symbol) {
        visit(symbol, cell);
        cell += stride;
        cell -= cell < symbols ? 0 : symbols;
    }
}

} // namespace gr::coopnet

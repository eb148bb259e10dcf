// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/relay_slice.h>

#include <array>
#include <cmath>

namespace gr::coopnet {
namespace {

constexpr size_t entries_per_llr = 32;
constexpr size_t surest_llr = 32;
using ErrorTable = std::array<double, surest_llr * entries_per_llr + 1>;

/// The chance that a decision is wrong, by the magnitude of its soft value.
ErrorTable error_chances()
{
    ErrorTable table{};
    for (size_t entry = 0; entry < table.size(); ++entry) {
        table[entry] = 1 / (1 + std::exp(static_cast<double>(entry) / entries_per_llr));
    }
    return table;
}

} // namespace

std::vector<uint32_t> relayed_positions(size_t length, size_t kept)
{
    std::vector<uint32_t> positions(kept);
    for (size_t i = 0; i < kept; ++i) {
        positions[i] = static_cast<uint32_t>(uint64_t{i} * length / kept);
    }
    return positions;
}

float relay_slice(const float* llr, const std::vector<uint32_t>& positions, uint8_t* bits)
{
    static const ErrorTable chances = error_chances();
    double expected_errors = 0;
    for (const uint32_t position : positions) {
        const float value = std::isnan(llr[position]) ? 0 : llr[position];
        *bits++ = static_cast<uint8_t>(value > 0);
        const float magnitude = std::min(std::abs(value), float{surest_llr});
        // Rounds to the nearest entry.
        expected_errors += chances[(static_cast<int>(magnitude * 2 * entries_per_llr) + 1) / 2];
    }
    const double share = expected_errors / static_cast<double>(positions.size());
    return static_cast<float>(std::log((1 - share) / share));
}

} // namespace gr::coopnet

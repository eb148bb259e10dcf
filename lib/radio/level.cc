// SPDX-License-Identifier: GPL-3.0-or-later
#include "level.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

constexpr float nearly_full = 0.999F;
/// Far above any radio's full scale.
constexpr float wild = 1e9F;

/// The real and imaginary parts that are not below `limit`, NaNs among them.
size_t parts_beyond(const Sample* samples, size_t count, float limit)
{
    const auto* parts = reinterpret_cast<const float*>(samples);
    uint32_t beyond = 0;
    for (size_t i = 0; i < 2 * count; ++i) {
        beyond += std::abs(parts[i]) < limit ? 0 : 1;
    }
    return beyond;
}

} // namespace

void limit_to_full_scale(Sample* samples, size_t count)
{
    auto* parts = reinterpret_cast<float*>(samples);
    for (size_t i = 0; i < 2 * count; ++i) {
        const float low = parts[i] < -nearly_full ? -nearly_full : parts[i];
        parts[i] = low > nearly_full ? nearly_full : low;
    }
}

void erase_wild(Sample* samples, size_t count)
{
    if (parts_beyond(samples, count, wild) > 0) {
        std::replace_if(
            samples, samples + count,
            [](Sample sample) { return !(std::norm(sample) < wild * wild); }, Sample());
    }
}

Level level_of(const Sample* samples, size_t count)
{
    const auto* parts = reinterpret_cast<const float*>(samples);
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, parts, parts, static_cast<unsigned>(2 * count));
    const auto beyond = static_cast<float>(parts_beyond(samples, count, nearly_full));
    return {energy / static_cast<float>(count), beyond / static_cast<float>(2 * count)};
}

} // namespace gr::coopnet

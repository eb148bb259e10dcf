// SPDX-License-Identifier: GPL-3.0-or-later
#include "ra_puncturing.h"

#include <algorithm>
#include <numeric>

namespace gr::coopnet {
namespace {

/// 0 to count - 1 in bit-reversed order, any prefix of which is spread evenly.
std::vector<uint32_t> bit_reversed_order(size_t count)
{
    std::vector<uint32_t> order{0};
    while (order.size() < count) {
        const size_t half = order.size();
        for (size_t i = 0; i < half; ++i) {
            order[i] *= 2;
            order.push_back(order[i] + 1);
        }
    }
    order.erase(std::remove_if(order.begin(), order.end(),
                               [count](uint32_t value) { return value >= count; }),
                order.end());
    return order;
}

std::vector<uint32_t> sorted_prefix(std::vector<uint32_t> ranking, size_t count)
{
    ranking.resize(count);
    std::sort(ranking.begin(), ranking.end());
    return ranking;
}

} // namespace

std::vector<uint32_t> even_puncturing(size_t k, size_t repeat, size_t count)
{
    // Count from the end: the steps after the last sent sum would protect nothing.
    const size_t last = k * repeat - 1;
    const std::vector<uint32_t> groups = bit_reversed_order(k);
    std::vector<uint32_t> ranking;
    for (const uint32_t phase : bit_reversed_order(repeat)) {
        for (const uint32_t group : groups) {
            ranking.push_back(static_cast<uint32_t>(last - group * repeat - phase));
        }
    }
    return sorted_prefix(std::move(ranking), count);
}

std::vector<uint32_t> random_puncturing(size_t steps, size_t count, Random random)
{
    std::vector<uint32_t> ranking(steps);
    std::iota(ranking.begin(), ranking.end(), 0);
    random.shuffle(ranking);
    return sorted_prefix(std::move(ranking), count);
}

std::vector<uint32_t> periodic_puncturing(size_t steps, size_t count)
{
    std::vector<uint32_t> sent(count);
    for (size_t index = 0; index < count; ++index) {
        sent[index] = static_cast<uint32_t>(uint64_t{index + 1} * steps / count - 1);
    }
    return sent;
}

} // namespace gr::coopnet

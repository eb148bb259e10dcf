// SPDX-License-Identifier: GPL-3.0-or-later
#include "ra_interleaver.h"

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

constexpr int swaps_tried_per_step = 64;

/// An interleaver that can tell whether a step breaks a spreading rule.
class Spreader
{
public:
    Spreader(std::vector<uint32_t>& step_bits, size_t repeat)
        : d_bits(step_bits), d_repeat(repeat), d_steps_of_bit(step_bits.size()),
          d_last_seen(step_bits.size() / repeat)
    {
        // Both distances leave about half of all random swaps acceptable. Higher repeats have
        // little floor to remove, so their neighbourhood shrinks to keep the work linear in k.
        const size_t k = d_last_seen.size();
        d_own_distance = k / 8;
        d_reach = std::min(static_cast<size_t>(std::sqrt(k / (8 * (repeat - 1)))),
                           256 / (repeat * repeat));

        std::vector<uint32_t> copies(k);
        for (uint32_t step = 0; step < d_bits.size(); ++step) {
            d_steps_of_bit[d_bits[step] * repeat + copies[d_bits[step]]++] = step;
        }
    }

    bool clashes(size_t step)
    {
        ++d_visit;
        for (size_t near = first_near(step); near < end_near(step); ++near) {
            d_last_seen[d_bits[near]] = d_visit;
        }
        d_last_seen[d_bits[step]] = 0;

        const uint32_t* copies = steps_of(d_bits[step]);
        return std::any_of(copies, copies + d_repeat, [&](size_t copy) {
            return copy != step && (std::max(copy, step) - std::min(copy, step) < d_own_distance ||
                                    has_seen_neighbour(copy));
        });
    }

    void swap(size_t a, size_t b)
    {
        std::iter_swap(std::find(steps_of(d_bits[a]), steps_of(d_bits[a]) + d_repeat, a),
                       std::find(steps_of(d_bits[b]), steps_of(d_bits[b]) + d_repeat, b));
        std::swap(d_bits[a], d_bits[b]);
    }

private:
    uint32_t* steps_of(size_t bit) { return &d_steps_of_bit[bit * d_repeat]; }
    size_t first_near(size_t step) const { return step - std::min(step, d_reach); }
    size_t end_near(size_t step) const { return std::min(step + d_reach + 1, d_bits.size()); }

    bool has_seen_neighbour(size_t step) const
    {
        return std::any_of(d_bits.data() + first_near(step), d_bits.data() + end_near(step),
                           [&](uint32_t bit) { return d_last_seen[bit] == d_visit; });
    }

    std::vector<uint32_t>& d_bits;
    size_t d_repeat;
    size_t d_own_distance;
    size_t d_reach;
    std::vector<uint32_t> d_steps_of_bit;
    std::vector<uint32_t> d_last_seen;
    uint32_t d_visit = 0;
};

} // namespace

std::vector<uint32_t> random_interleaver(size_t k, size_t repeat, Random& random)
{
    std::vector<uint32_t> step_bits(k * repeat);
    for (size_t step = 0; step < step_bits.size(); ++step) {
        step_bits[step] = static_cast<uint32_t>(step / repeat);
    }
    random.shuffle(step_bits);
    return step_bits;
}

void spread_interleaver(std::vector<uint32_t>& step_bits, size_t repeat, Random& random)
{
    Spreader spreader(step_bits, repeat);
    for (size_t step = 0; step < step_bits.size(); ++step) {
        if (!spreader.clashes(step)) {
            continue;
        }
        for (int attempt = 0; attempt < swaps_tried_per_step; ++attempt) {
            const size_t other = random.below(step_bits.size());
            spreader.swap(step, other);
            if (!spreader.clashes(step) && !spreader.clashes(other)) {
                break;
            }
            spreader.swap(step, other);
        }
    }
}

} // namespace gr::coopnet

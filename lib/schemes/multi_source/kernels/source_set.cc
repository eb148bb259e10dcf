// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/source_set.h>

#include <bitset>
#include <cmath>

namespace gr::coopnet {
namespace {

int count(SourceSet sources) { return static_cast<int>(std::bitset<32>(sources).count()); }

PacketSum operator^(PacketSum a, PacketSum b) { return {a.sources ^ b.sources, a.terms ^ b.terms}; }

/// Clears each basis vector's highest source from `sum`.
PacketSum reduced(PacketSum sum, const std::vector<PacketSum>& basis)
{
    for (const PacketSum vector : basis) {
        if ((sum.sources ^ vector.sources) < sum.sources) {
            sum = sum ^ vector;
        }
    }
    return sum;
}

} // namespace

std::optional<SourceSet> read_source_set(float mask, size_t sources)
{
    if (mask >= 0 && mask < static_cast<float>(1U << sources) && mask == std::floor(mask)) {
        return static_cast<SourceSet>(mask);
    }
    return std::nullopt;
}

PacketSum nearest_sum(SourceSet wanted, const std::vector<SourceSet>& known)
{
    require(known.size() <= 32, "a sum takes at most 32 packets, not ", known.size());
    std::vector<PacketSum> basis;
    for (size_t index = 0; index < known.size(); ++index) {
        require(known[index] >> max_sources == 0, "a packet sums at most ", max_sources,
                " sources");
        const PacketSum vector = reduced({known[index], 1U << index}, basis);
        if (vector.sources != 0) {
            basis.push_back(vector);
        }
    }
    if (const PacketSum rest = reduced({wanted, 0}, basis); rest.sources == 0) {
        return {wanted, rest.terms};
    }

    const auto badness = [&](PacketSum sum) {
        return std::pair(count(sum.sources ^ wanted), -count(sum.sources));
    };
    PacketSum best;
    PacketSum sum;
    // In Gray order, each sum is one basis vector away from the last.
    for (uint32_t step = 1; step < 1U << basis.size(); ++step) {
        sum = sum ^ basis[count(step ^ (step - 1)) - 1];
        if (badness(sum) < badness(best)) {
            best = sum;
        }
    }
    return best;
}

} // namespace gr::coopnet

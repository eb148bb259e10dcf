// SPDX-License-Identifier: GPL-3.0-or-later
// The linear detectors and the exact one.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modulation/kernels/detection.cc"
#include <hwy/foreach_target.h>

#include "detection-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::coopnet::HWY_NAMESPACE {

/// The means of the sensor's symbol, the destination's, and their product.
HWY_INLINE std::array<Float, 3> means_of(const Pairs<Floats>& p)
{
    const Float total = hn::Add(hn::Add(p.p0, p.p3), hn::Add(p.p1, p.p2));
    const Float alike = hn::Sub(p.p3, p.p0);
    const Float unlike = hn::Sub(p.p1, p.p2);
    return {hn::Div(hn::Add(alike, unlike), total), hn::Div(hn::Sub(alike, unlike), total),
            hn::Div(xor_sign(p), total)};
}

void sum_covariances(const DetectionRun& run, double* sums)
{
    SymbolLanes symbols(run);
    FloatRows moments(3);
    for (size_t first = 0; first < run.symbols; first += symbols.lanes()) {
        symbols.seek(first);
        for (size_t pair = 0; pair < run.pairs; ++pair) {
            const auto [sensor, destination, both] = means_of(symbols.prior(pair));
            moments.set(0, hn::Sub(all(1), hn::Mul(sensor, sensor)));
            moments.set(1, hn::Sub(all(1), hn::Mul(destination, destination)));
            moments.set(2, hn::Sub(both, hn::Mul(sensor, destination)));
            // Symbol by symbol, so that the sum does not depend on the number of lanes.
            for (size_t lane = 0; lane < std::min(symbols.lanes(), run.symbols - first); ++lane) {
                for (size_t moment = 0; moment < 3; ++moment) {
                    sums[3 * pair + moment] += moments.data()[moment * symbols.lanes() + lane];
                }
            }
        }
    }
}

void linear(const DetectionRun& run)
{
    const size_t size = 2 * run.pairs;
    SymbolLanes symbols(run);
    FloatRows means(size);
    for (size_t first = 0; first < run.symbols; first += symbols.lanes()) {
        symbols.seek(first);
        symbols.filter();
        for (size_t pair = 0; run.priors != nullptr && pair < run.pairs; ++pair) {
            const auto moments = means_of(symbols.prior(pair));
            means.set(2 * pair, moments[0]);
            means.set(2 * pair + 1, moments[1]);
        }
        const auto cancelled = [&](size_t row) HWY_ATTR {
            const float* coupling = &run.coupling[row * size];
            const size_t own = row / 2 * 2;
            return run.priors == nullptr
                       ? symbols.filtered.get(row)
                       : hn::Sub(symbols.filtered.get(row),
                                 hn::Add(weighted_sum(coupling, means, 0, own),
                                         weighted_sum(coupling, means, own + 2, size)));
        };
        for (size_t row = 0; row < size; row += 2) {
            const float cross = run.coupling[row * size + row + 1];
            symbols.write(row / 2, pair_logs(cancelled(row), cancelled(row + 1), cross));
        }
    }
}

/// x'Cx for every vector. Bit i of its number is set where x[i] is +1.
std::vector<float> energies_of(const DetectionRun& run)
{
    const size_t size = 2 * run.pairs;
    std::vector<float> energies(size_t{1} << size);
    for (size_t vector = 0; vector < energies.size(); ++vector) {
        double energy = 0;
        for (size_t i = 0; i < size; ++i) {
            for (size_t j = 0; j < i; ++j) {
                const bool alike = ((vector >> i ^ vector >> j) & 1) == 0;
                energy += (alike ? 2.0 : -2.0) * run.coupling[i * size + j];
            }
        }
        energies[vector] = static_cast<float>(energy);
    }
    return energies;
}

void exact(const DetectionRun& run)
{
    const std::vector<float> energies = energies_of(run);
    SymbolLanes symbols(run);
    FloatRows table(energies.size());
    for (size_t first = 0; first < run.symbols; first += symbols.lanes()) {
        symbols.seek(first);
        symbols.filter();
        // Each pair multiplies the table of 2 x'v + ln prior by four.
        table.set(0, all(0));
        size_t count = 1;
        for (size_t pair = 0; pair < run.pairs; ++pair, count *= 4) {
            const auto own =
                pair_logs(symbols.filtered.get(2 * pair), symbols.filtered.get(2 * pair + 1), 0);
            const auto prior = to_logs(symbols.prior(pair));
            for (size_t i = 0; i < count; ++i) {
                const Float rest = table.get(i);
                table.set(i, hn::Add(rest, hn::Add(own.p0, prior.p0)));
                table.set(i + count, hn::Add(rest, hn::Add(own.p1, prior.p1)));
                table.set(i + 2 * count, hn::Add(rest, hn::Add(own.p2, prior.p2)));
                table.set(i + 3 * count, hn::Add(rest, hn::Add(own.p3, prior.p3)));
            }
        }
        Float top = all(-3e38F);
        for (size_t i = 0; i < count; ++i) {
            table.set(i, hn::Sub(table.get(i), all(energies[i])));
            top = hn::Max(top, table.get(i));
        }
        for (size_t i = 0; i < count; ++i) {
            table.set(i, exp_negative(Floats(), hn::Sub(top, table.get(i)), 70));
        }
        // Sum each pair's four quarters, then fold them to leave the table of the pairs before it.
        for (size_t pair = run.pairs; pair-- > 0;) {
            count /= 4;
            Pairs<Floats> sums{all(0), all(0), all(0), all(0)};
            for (size_t i = 0; i < count; ++i) {
                const Pairs<Floats> p{table.get(i), table.get(i + count), table.get(i + 2 * count),
                                      table.get(i + 3 * count)};
                sums = {hn::Add(sums.p0, p.p0), hn::Add(sums.p1, p.p1), hn::Add(sums.p2, p.p2),
                        hn::Add(sums.p3, p.p3)};
                table.set(i, hn::Add(hn::Add(p.p0, p.p1), hn::Add(p.p2, p.p3)));
            }
            const auto prior = symbols.prior(pair);
            symbols.write(pair, to_logs(Pairs<Floats>{
                                    hn::Div(sums.p0, prior.p0), hn::Div(sums.p1, prior.p1),
                                    hn::Div(sums.p2, prior.p2), hn::Div(sums.p3, prior.p3)}));
        }
    }
}

} // namespace gr::coopnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::coopnet {

HWY_EXPORT(sum_covariances);
HWY_EXPORT(linear);
HWY_EXPORT(exact);

void detect_linearly(const DetectionRun& run) { HWY_DYNAMIC_DISPATCH(linear)(run); }

void detect_exactly(const DetectionRun& run) { HWY_DYNAMIC_DISPATCH(exact)(run); }

std::vector<float> mean_covariances(const DetectionRun& run)
{
    std::vector<double> sums(3 * run.pairs);
    HWY_DYNAMIC_DISPATCH(sum_covariances)(run, sums.data());
    std::vector<float> means;
    for (size_t i = 0; i < sums.size(); ++i) {
        // A little doubt remains, so that rounding cannot make a covariance indefinite.
        const double doubt = i % 3 == 2 ? 0 : 1e-5;
        means.push_back(static_cast<float>(sums[i] / static_cast<double>(run.symbols) + doubt));
    }
    return means;
}

} // namespace gr::coopnet
#endif

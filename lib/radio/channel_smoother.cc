// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_smoother.h"
#include "fourier.h"

#include <Eigen/Cholesky>

namespace gr::coopnet {
namespace {

// The channel is a sum of paths at these delays, one sample apart. The two at each end lie beyond
// the prefix, with little prior power: they let paths between the samples fit to about -50 dB.
constexpr int reach = ofdm::prefix / 2 + 2;
constexpr int paths = 2 * reach + 1;
/// Products of two paths' cosines and sines are sums of those at up to twice the delay.
constexpr int harmonics = 2 * reach + 1;
/// Subcarriers come in pairs, which have the same cosines and opposite sines.
constexpr int pairs = ofdm::columns / 2;

struct Waves {
    Eigen::Matrix<double, pairs, harmonics> cosines;
    Eigen::Matrix<double, pairs, harmonics> sines;
};

Waves make_waves()
{
    Waves waves;
    for (int delay = 0; delay < harmonics; ++delay) {
        for (int pair = 0; pair < pairs; ++pair) {
            const double angle = two_pi * (pair + 1) * delay / ofdm::fft_size;
            waves.cosines(pair, delay) = std::cos(angle);
            waves.sines(pair, delay) = std::sin(angle);
        }
    }
    return waves;
}

/// The prior power of a delay's cosine, and of its sine. Those stand for the paths at plus and
/// minus that delay, and keep the equations real.
double prior_power(int delay)
{
    const double beyond_prefix = delay > int{ofdm::prefix / 2} ? 0.0025 : 1;
    return (delay == 0 ? 1 : 2) * beyond_prefix / (ofdm::prefix + 1);
}

const Waves& waves()
{
    static const Waves made = make_waves();
    return made;
}

using Pairs = Eigen::Matrix<double, pairs, 1>;

/// Each pair's sum and difference.
template <class Value>
std::pair<Pairs, Pairs> folded(Value value_of_column)
{
    std::pair<Pairs, Pairs> both;
    for (int pair = 0; pair < pairs; ++pair) {
        const double upper = value_of_column(pairs + pair);
        const double lower = value_of_column(pairs - 1 - pair);
        both.first(pair) = upper + lower;
        both.second(pair) = upper - lower;
    }
    return both;
}

/// The normal equations. The unknowns are the cosines of delays 0 to reach, then the sines from 1.
using Equations = Eigen::Matrix<double, paths, paths>;

Equations equations_for(const PerColumn<float>& energy, double inverse_snr)
{
    const auto [even, odd] = folded([&](int column) { return energy[column]; });
    const Eigen::Matrix<double, harmonics, 1> c = waves().cosines.transpose().lazyProduct(even);
    const Eigen::Matrix<double, harmonics, 1> s = waves().sines.transpose().lazyProduct(odd);
    Equations normal;
    for (int a = 0; a <= reach; ++a) {
        for (int b = 0; b <= reach; ++b) {
            normal(a, b) = (c(std::abs(a - b)) + c(a + b)) / 2;
            if (a > 0) {
                normal(reach + a, b) = (s(a + b) + (a < b ? -s(b - a) : s(a - b))) / 2;
                normal(b, reach + a) = normal(reach + a, b);
            }
            if (a > 0 && b > 0) {
                normal(reach + a, reach + b) = (c(std::abs(a - b)) - c(a + b)) / 2;
            }
        }
    }
    for (int path = 0; path < paths; ++path) {
        normal(path, path) += inverse_snr / prior_power(path <= reach ? path : path - reach);
    }
    return normal;
}

/// A burst's first fits all have equations of a few kinds, so the inverses of those are kept.
const Equations& kept_inverse(const PerColumn<float>& energy, double inverse_snr)
{
    struct Kept {
        PerColumn<float> energy;
        double inverse_snr;
        Equations inverse;
    };
    constexpr size_t most_kept = 128;
    thread_local std::vector<Kept> kept;
    for (const Kept& each : kept) {
        if (each.inverse_snr == inverse_snr && each.energy == energy) {
            return each.inverse;
        }
    }
    if (kept.size() == most_kept) {
        kept.clear();
    }
    kept.push_back({energy, inverse_snr,
                    equations_for(energy, inverse_snr).llt().solve(Equations::Identity())});
    return kept.back().inverse;
}

} // namespace

PerColumn<Sample> smooth_channel(const PerColumn<Sample>& matched, const PerColumn<float>& energy,
                                 double inverse_snr, bool recurs)
{
    const auto cosines = waves().cosines.leftCols<reach + 1>();
    const auto sines = waves().sines.middleCols<reach>(1);
    // For the real parts, and for the imaginary ones.
    Eigen::Matrix<double, paths, 2> amplitudes;
    for (int part = 0; part < 2; ++part) {
        const auto [even, odd] = folded([&](int column) {
            return part == 0 ? matched[column].real() : matched[column].imag();
        });
        amplitudes.col(part) << cosines.transpose().lazyProduct(even),
            sines.transpose().lazyProduct(odd);
    }
    if (recurs) {
        amplitudes = kept_inverse(energy, inverse_snr).lazyProduct(amplitudes).eval();
    } else {
        const auto factors = equations_for(energy, inverse_snr).llt();
        for (int part = 0; part < 2; ++part) {
            amplitudes.col(part) = factors.solve(amplitudes.col(part));
        }
    }

    const Eigen::Matrix<double, pairs, 2> even =
        cosines.lazyProduct(amplitudes.topRows<reach + 1>());
    const Eigen::Matrix<double, pairs, 2> odd = sines.lazyProduct(amplitudes.bottomRows<reach>());
    PerColumn<Sample> gains;
    for (int pair = 0; pair < pairs; ++pair) {
        const std::complex shared(even(pair, 0), even(pair, 1));
        const std::complex opposed(odd(pair, 0), odd(pair, 1));
        gains[pairs + pair] = shared + opposed;
        gains[pairs - 1 - pair] = shared - opposed;
    }
    return gains;
}

} // namespace gr::coopnet

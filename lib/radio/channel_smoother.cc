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

} // namespace

PerColumn<Sample> smooth_channel(const PerColumn<Sample>& matched, const PerColumn<float>& energy,
                                 double inverse_snr)
{
    static const Waves waves = make_waves();
    // Each pair's sums and differences: of the energy, and of the two parts of `matched`.
    Eigen::Matrix<double, pairs, 3> even;
    Eigen::Matrix<double, pairs, 3> odd;
    for (int pair = 0; pair < pairs; ++pair) {
        const auto values = [&](int column) {
            return Eigen::RowVector3d(energy[column], matched[column].real(),
                                      matched[column].imag());
        };
        even.row(pair) = values(pairs + pair) + values(pairs - 1 - pair);
        odd.row(pair) = values(pairs + pair) - values(pairs - 1 - pair);
    }
    const Eigen::Matrix<double, harmonics, 1> c =
        waves.cosines.transpose().lazyProduct(even.col(0));
    const Eigen::Matrix<double, harmonics, 1> s = waves.sines.transpose().lazyProduct(odd.col(0));

    // The unknowns: the cosines of delays 0 to reach, then the sines of 1 to reach.
    Eigen::Matrix<double, paths, paths> normal;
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
    const auto cosines = waves.cosines.leftCols<reach + 1>();
    const auto sines = waves.sines.middleCols<reach>(1);
    const auto factors = normal.llt();
    for (int part = 1; part <= 2; ++part) {
        Eigen::Matrix<double, paths, 1> amplitudes;
        amplitudes << cosines.transpose().lazyProduct(even.col(part)),
            sines.transpose().lazyProduct(odd.col(part));
        amplitudes = factors.solve(amplitudes);
        even.col(part) = cosines.lazyProduct(amplitudes.head<reach + 1>());
        odd.col(part) = sines.lazyProduct(amplitudes.tail<reach>());
    }

    PerColumn<Sample> gains;
    for (int pair = 0; pair < pairs; ++pair) {
        const std::complex shared(even(pair, 1), even(pair, 2));
        const std::complex opposed(odd(pair, 1), odd(pair, 2));
        gains[pairs + pair] = shared + opposed;
        gains[pairs - 1 - pair] = shared - opposed;
    }
    return gains;
}

} // namespace gr::coopnet

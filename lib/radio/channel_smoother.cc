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
using Basis = Eigen::Matrix<double, paths, ofdm::columns>;

/// The paths in pairs, as cosines and sines, which keeps the equations real.
Basis path_basis()
{
    Basis basis;
    for (int column = 0; column < basis.cols(); ++column) {
        basis(0, column) = 1;
        for (Eigen::Index delay = 1; delay <= reach; ++delay) {
            const double weight = std::sqrt(2.0) * (delay > int{ofdm::prefix / 2} ? 0.05 : 1);
            const double angle =
                two_pi * ofdm::subcarrier(column) * static_cast<double>(delay) / ofdm::fft_size;
            basis(2 * delay - 1, column) = weight * std::cos(angle);
            basis(2 * delay, column) = weight * std::sin(angle);
        }
    }
    return basis / std::sqrt(ofdm::prefix + 1);
}

} // namespace

PerColumn<Sample> smooth_channel(const PerColumn<Sample>& matched, const PerColumn<float>& energy,
                                 double inverse_snr)
{
    static const Basis basis = path_basis();
    Eigen::Matrix<double, paths, paths> normal = decltype(normal)::Identity() * inverse_snr;
    Eigen::Matrix<double, paths, 2> projected = decltype(projected)::Zero();
    for (int column = 0; column < basis.cols(); ++column) {
        const auto path_gains = basis.col(column);
        normal.noalias() += (double{energy[column]} * path_gains) * path_gains.transpose();
        projected.col(0) += double{matched[column].real()} * path_gains;
        projected.col(1) += double{matched[column].imag()} * path_gains;
    }
    const Eigen::Matrix<double, paths, 2> amplitudes = normal.llt().solve(projected);

    PerColumn<Sample> gains;
    for (int column = 0; column < basis.cols(); ++column) {
        gains[column] = std::complex(basis.col(column).dot(amplitudes.col(0)),
                                     basis.col(column).dot(amplitudes.col(1)));
    }
    return gains;
}

} // namespace gr::coopnet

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

/// The paths in pairs, as cosines and sines, which keeps the equations real.
Eigen::MatrixXd path_basis()
{
    Eigen::MatrixXd basis(ofdm::columns, paths);
    for (int column = 0; column < basis.rows(); ++column) {
        basis(column, 0) = 1;
        for (Eigen::Index delay = 1; delay <= reach; ++delay) {
            const double weight = std::sqrt(2.0) * (delay > int{ofdm::prefix / 2} ? 0.05 : 1);
            const double angle =
                two_pi * ofdm::subcarrier(column) * static_cast<double>(delay) / ofdm::fft_size;
            basis(column, 2 * delay - 1) = weight * std::cos(angle);
            basis(column, 2 * delay) = weight * std::sin(angle);
        }
    }
    return basis / std::sqrt(ofdm::prefix + 1);
}

} // namespace

PerColumn<Sample> smooth_channel(const PerColumn<Sample>& matched, const PerColumn<float>& energy,
                                 double inverse_snr)
{
    static const Eigen::MatrixXd basis = path_basis();
    Eigen::MatrixXd weighted = basis;
    Eigen::MatrixXd observed(ofdm::columns, 2);
    for (int column = 0; column < basis.rows(); ++column) {
        weighted.row(column) *= energy[column];
        observed(column, 0) = matched[column].real();
        observed(column, 1) = matched[column].imag();
    }
    Eigen::MatrixXd normal = basis.transpose().lazyProduct(weighted);
    normal.diagonal().array() += inverse_snr;
    const Eigen::MatrixXd amplitudes = normal.llt().solve(basis.transpose().lazyProduct(observed));
    const Eigen::MatrixXd fitted = basis.lazyProduct(amplitudes);

    PerColumn<Sample> gains;
    for (int column = 0; column < basis.rows(); ++column) {
        gains[column] = std::complex(fitted(column, 0), fitted(column, 1));
    }
    return gains;
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/mimo.h>

#include <Eigen/Core>

namespace gr::coopnet {

using Matrix = Eigen::MatrixXcd;
using StoredMatrix = Eigen::Matrix<Gain, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A state with any entry that is not finite reads as zeros: nothing is known of that channel.
inline Matrix read_matrix(const Gain* entries, size_t rows, size_t columns)
{
    const Matrix matrix = Eigen::Map<const StoredMatrix>(entries, static_cast<Eigen::Index>(rows),
                                                         static_cast<Eigen::Index>(columns))
                              .cast<std::complex<double>>();
    return matrix.allFinite() ? matrix : Matrix::Zero(matrix.rows(), matrix.cols());
}

inline void write_matrix(const Matrix& matrix, Gain* entries)
{
    Eigen::Map<StoredMatrix>(entries, matrix.rows(), matrix.cols()) = matrix.cast<Gain>();
}

} // namespace gr::coopnet

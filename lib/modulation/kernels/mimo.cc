// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrices.h"

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <Eigen/Cholesky>

#include <optional>

namespace gr::coopnet {
namespace {

/// Solves gram * x = right, unless `gram` is too close to singular for single-precision weights.
std::optional<Matrix> solve(const Matrix& gram, const Matrix& right)
{
    const Eigen::LDLT<Matrix> factors(gram);
    const Eigen::VectorXd pivots = factors.vectorD().real();
    if (!(pivots.minCoeff() > 1e-10 * pivots.maxCoeff())) {
        return std::nullopt;
    }
    return factors.solve(right);
}

/// Scales weights to a total power. Zeros stay zeros.
Matrix with_power(const Matrix& weights, double power)
{
    const double present = weights.squaredNorm();
    return weights * (present > 0 ? std::sqrt(power / present) : 0);
}

std::vector<Gain> listed(const Matrix& matrix)
{
    std::vector<Gain> values(matrix.size());
    write_matrix(matrix, values.data());
    return values;
}

} // namespace

void mix_streams(const Gain* weights, size_t rows, const std::vector<const Gain*>& in, size_t count,
                 Gain* const* out)
{
    for (size_t row = 0; row < rows; ++row) {
        std::fill_n(out[row], count, 0);
        for (const Gain* stream : in) {
            const Gain weight = *weights++;
            if (weight != Gain()) {
                add_scaled(weight, stream, count, out[row]);
            }
        }
    }
}

NetworkShape::NetworkShape(int64_t sensors, int64_t relay_antennas, int64_t destination_antennas)
    : sensors(require_range("sensors", sensors, 1, max_sensors)),
      relay_antennas(require_range("relay_antennas", relay_antennas, 1, max_antennas - 2)),
      destination_antennas(
          require_range("destination_antennas", destination_antennas, 1, max_antennas))
{
    require(relay_antennas >= sensors,
            "the relay needs an antenna for each sensor: ", "relay_antennas must be ", sensors,
            " or more, not ", relay_antennas);
    require(destination_antennas >= relay_antennas,
            "the destination needs as many antennas as the relay: destination_antennas must be ",
            relay_antennas, " or more, not ", destination_antennas);
}

void design_precoder(const NetworkShape& shape, const Gain* state, bool align, double alpha,
                     Gain* weights, Gain* effective)
{
    const auto k = static_cast<Eigen::Index>(shape.sensors);
    const auto n = static_cast<Eigen::Index>(shape.destination_antennas);
    const Matrix whole = read_matrix(state, shape.relay_antennas, k + n);
    const Matrix sensors = whole.leftCols(k);
    const Matrix destination = whole.rightCols(n);

    Matrix precoder = Matrix::Identity(n, k);
    if (align) {
        const auto solved = solve(destination.lazyProduct(destination.adjoint()), sensors);
        precoder = solved ? Matrix(destination.adjoint().lazyProduct(*solved)) : Matrix::Zero(n, k);
    }
    if (alpha > 0) {
        precoder *= std::sqrt(alpha);
    } else if (align) {
        precoder = with_power(precoder, static_cast<double>(n));
    }
    write_matrix(precoder, weights);

    Matrix seen(shape.relay_antennas, 2 * k);
    seen << sensors, destination.lazyProduct(precoder);
    write_matrix(seen, effective);
}

Beams design_beams(const NetworkShape& shape, const Gain* state, bool published)
{
    const auto k = static_cast<Eigen::Index>(shape.sensors);
    const auto q = static_cast<Eigen::Index>(shape.relay_antennas);
    const auto n = static_cast<Eigen::Index>(shape.destination_antennas);
    const Matrix whole = read_matrix(state, q, k + n).transpose();
    const Matrix destination = whole.bottomRows(n);

    Matrix to_sensors = Matrix::Identity(k, q);
    Matrix at_sensors(k, 1);
    for (Eigen::Index j = 0; j < k; ++j) {
        if (!published) {
            to_sensors.row(j) = with_power(whole.row(j).conjugate(), 1);
        }
        at_sensors(j) = whole.row(j).cwiseProduct(to_sensors.row(j)).sum();
    }

    Matrix to_destination = Matrix::Identity(q, k);
    if (k == 1) {
        to_destination = to_sensors.transpose();
    } else if (published) {
        const auto inverse = solve(destination.adjoint().lazyProduct(destination), to_destination);
        to_destination = with_power(inverse.value_or(Matrix::Zero(q, k)), static_cast<double>(k));
    }
    return {listed(to_sensors), listed(to_destination), listed(at_sensors),
            listed(destination.lazyProduct(to_destination))};
}

} // namespace gr::coopnet

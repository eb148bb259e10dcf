// SPDX-License-Identifier: GPL-3.0-or-later
// The per-state half of the detectors: small matrices, in double precision.
#include "detection.h"
#include "matrices.h"

#include <gnuradio/coopnet/kernels/pair_detector.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <Eigen/Cholesky>

#include <numeric>

namespace gr::coopnet {
namespace {

using Real = Eigen::MatrixXd;
using Eigen::Index;

/// Zero forcing is the limit of treating the other pairs as ever stronger noise.
constexpr double forcing_variance = 1e6;

/// Rows are each antenna's real and imaginary part, and a pair's two columns lie side by side.
Real real_model(const Matrix& state)
{
    const Index pairs = state.cols() / 2;
    Real model(2 * state.rows(), state.cols());
    for (Index antenna = 0; antenna < state.rows(); ++antenna) {
        for (Index column = 0; column < state.cols(); ++column) {
            const std::complex<double> gain = state(antenna, column / 2 + column % 2 * pairs);
            model(2 * antenna, column) = gain.real();
            model(2 * antenna + 1, column) = gain.imag();
        }
    }
    return model;
}

std::vector<float> row_by_row(const Real& matrix)
{
    const Eigen::MatrixXf transposed = matrix.transpose().cast<float>();
    return {transposed.data(), transposed.data() + transposed.size()};
}

/// Each pair's matched filter, after whitening the noise and the other pairs.
Real linear_filter(PairDetector::Kind kind, const Matrix& state, const DetectionRun& run)
{
    const Real model = real_model(state);
    const Real turned = real_model(state * std::complex<double>(0, 1));
    const bool forcing = kind != PairDetector::Kind::wl_mmse;
    const std::vector<float> moments =
        !forcing && run.priors != nullptr ? mean_covariances(run) : std::vector<float>();

    std::vector<Real> interference;
    for (Index pair = 0; pair < model.cols() / 2; ++pair) {
        Real covariance = Real::Identity(2, 2) * (forcing ? forcing_variance : 1);
        if (!moments.empty()) {
            const float* own = &moments[3 * pair];
            covariance << own[0], own[2], own[2], own[1];
        }
        const auto spread = [&](const Real& columns) -> Real {
            return Real(columns.lazyProduct(covariance)).lazyProduct(columns.transpose());
        };
        interference.push_back(spread(model.middleCols(2 * pair, 2)));
        if (kind == PairDetector::Kind::zf) {
            interference.back() += spread(turned.middleCols(2 * pair, 2));
        }
    }

    Real filter(model.cols(), model.rows());
    for (size_t pair = 0; pair < interference.size(); ++pair) {
        // In units of the noise's variance in each real dimension, which is 1/2.
        Real others = Real::Identity(model.rows(), model.rows());
        for (size_t other = 0; other < interference.size(); ++other) {
            others += (other == pair ? 0 : 2) * interference[other];
        }
        const auto first = static_cast<Index>(2 * pair);
        filter.middleRows(first, 2) =
            others.llt().solve(Real(model.middleCols(first, 2))).transpose();
    }
    return filter;
}

/// The weakest pairs first, so that the search, which starts from the last, meets them last.
std::vector<size_t> weakest_first(Real gram)
{
    std::vector<size_t> order(gram.cols() / 2);
    std::iota(order.begin(), order.end(), 0);
    for (auto next = order.begin(); next != order.end(); ++next) {
        const auto strength = [&](size_t pair) {
            const auto i = static_cast<Index>(2 * pair);
            return gram(i, i) * gram(i + 1, i + 1) - gram(i, i + 1) * gram(i, i + 1);
        };
        std::iter_swap(next, std::min_element(next, order.end(), [&](size_t a, size_t b) {
                           return strength(a) < strength(b);
                       }));
        for (const size_t row : {2 * *next, 2 * *next + 1}) {
            const Eigen::VectorXd column = gram.col(static_cast<Index>(row));
            gram -= column.lazyProduct(column.transpose()) / column(static_cast<Index>(row));
        }
    }
    return order;
}

/// As |x| is constant, adding I/2 changes no likelihood. It makes a partial path's cost treat the
/// pairs still to come as Gaussian, and keeps aligned pairs from making the matrix singular.
Real regularised_gram(const Real& model)
{
    return model.transpose().lazyProduct(model) + Real::Identity(model.cols(), model.cols()) / 2;
}

} // namespace

PairDetector::PairDetector(const std::string& kind, int64_t pairs, int64_t antennas,
                           int64_t symbols, int64_t states)
    : d_kind(static_cast<Kind>(
          require_choice("detector", kind, {"zf", "wl-zf", "wl-mmse", "sphere", "ml"}))),
      d_pairs(require_range("sensors", pairs, 1, max_sensors)),
      d_antennas(require_range("antennas", antennas, 1, max_antennas)),
      d_runs{require_range("frame_length", symbols, 1, 4'000'000),
             require_range("states", states, 1, symbols)}
{
    require(d_kind != Kind::ml || d_pairs <= max_ml_pairs, "detector 'ml' takes at most ",
            max_ml_pairs, " sensors, as its work grows fourfold with each; use 'sphere'");
    require(state_size() <= 16'000'000, "so many states do not fit in a frame; use fewer");
    select_simd();
}

void PairDetector::detect(const std::vector<const Gain*>& received, const Gain* states,
                          const float* priors, float* out) const
{
    const bool enumerable = d_kind >= Kind::sphere && d_pairs <= max_ml_pairs;
    if (enumerable && d_runs.states == d_runs.symbols) {
        detect_each_exactly({d_pairs, d_runs.symbols, received, priors, out, 4 * d_runs.symbols},
                            states);
        return;
    }
    for (size_t index = 0; index < d_runs.states; ++index) {
        const size_t first = d_runs.begin(index);
        DetectionRun run{d_pairs,         d_runs.length(index),
                         received,        priors != nullptr ? priors + 4 * first : nullptr,
                         out + 4 * first, 4 * d_runs.symbols};
        for (const Gain*& antenna : run.received) {
            antenna += first;
        }
        run.order.resize(d_pairs);
        std::iota(run.order.begin(), run.order.end(), 0);

        Matrix state =
            read_matrix(states + index * d_antennas * 2 * d_pairs, d_antennas, 2 * d_pairs);
        const double excess = state.colwise().squaredNorm().maxCoeff() / strongest_column;
        const double scale = 1 / std::sqrt(std::max(excess, 1.0));
        state *= scale;
        Real model = real_model(state);

        if (d_kind == Kind::sphere) {
            run.order = weakest_first(regularised_gram(model));
            const Real unsorted = model;
            for (size_t place = 0; place < d_pairs; ++place) {
                model.middleCols(static_cast<Index>(2 * place), 2) =
                    unsorted.middleCols(static_cast<Index>(2 * run.order[place]), 2);
            }
            const Eigen::LLT<Real> factors(regularised_gram(model));
            run.filter = row_by_row(scale * Real(factors.matrixL().solve(Real(model.transpose()))));
            run.coupling = row_by_row(factors.matrixU());
            detect_by_list(run);
            continue;
        }
        const Real filter =
            d_kind == Kind::ml ? model.transpose() : linear_filter(d_kind, state, run);
        run.filter = row_by_row(scale * filter);
        run.coupling = row_by_row(filter.lazyProduct(model));
        (d_kind == Kind::ml ? detect_exactly : detect_linearly)(run);
    }
}

} // namespace gr::coopnet

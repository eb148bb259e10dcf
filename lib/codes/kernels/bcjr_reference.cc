// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/bcjr.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::coopnet {
namespace {

constexpr double impossible = -1e30;

/// ln(exp(a) + exp(b)), or for max-log the larger.
double either(Bcjr algorithm, double a, double b)
{
    const double correction =
        algorithm == Bcjr::log_map ? std::log1p(std::exp(-std::abs(a - b))) : 0;
    return std::max(a, b) + correction;
}

std::vector<double> extrinsics_of(const RscCode& code, Bcjr algorithm,
                                  const std::vector<double>& inputs,
                                  const std::vector<double>& parities)
{
    const size_t states = code.states();
    const auto weight = [&](size_t step, size_t branch) {
        return (code.input(branch) != 0 ? inputs[step] : 0) +
               (code.parity(branch) != 0 ? parities[step] : 0);
    };
    std::vector<double> alpha((code.steps() + 1) * states, impossible);
    alpha[0] = 0;
    for (size_t step = 0; step < code.steps(); ++step) {
        for (size_t branch = 0; branch < 2 * states; ++branch) {
            double& next = alpha[(step + 1) * states + branch / 2];
            next = either(algorithm, next,
                          alpha[step * states + branch % states] + weight(step, branch));
        }
    }
    std::vector<double> extrinsics(code.steps());
    std::vector<double> beta(states, code.terminated() ? impossible : 0);
    std::vector<double> earlier(states);
    beta[0] = 0;
    for (size_t step = code.steps(); step-- > 0; beta.swap(earlier)) {
        std::fill(earlier.begin(), earlier.end(), impossible);
        std::array<double, 2> by_input{impossible, impossible};
        for (size_t branch = 0; branch < 2 * states; ++branch) {
            const size_t state = branch % states;
            const double onward = weight(step, branch) + beta[branch / 2];
            earlier[state] = either(algorithm, earlier[state], onward);
            double& total = by_input[code.input(branch)];
            total = either(algorithm, total, alpha[step * states + state] + onward);
        }
        extrinsics[step] = by_input[1] - by_input[0] - inputs[step];
    }
    return extrinsics;
}

} // namespace

void bcjr_columns_reference(const RscCode& code, Bcjr algorithm, const float* inputs,
                            const float* parities, size_t columns, float* extrinsics)
{
    std::vector<double> column_inputs(code.steps());
    std::vector<double> column_parities(code.steps());
    for (size_t column = 0; column < columns; ++column) {
        for (size_t step = 0, row = 0; step < code.steps(); ++step) {
            column_inputs[step] = inputs[step * columns + column];
            column_parities[step] =
                code.sends_parity(step) ? parities[row++ * columns + column] : 0;
        }
        const auto found = extrinsics_of(code, algorithm, column_inputs, column_parities);
        for (size_t step = 0; step < code.k(); ++step) {
            extrinsics[step * columns + column] = static_cast<float>(found[step]);
        }
    }
}

} // namespace gr::coopnet

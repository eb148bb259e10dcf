// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/kernels/soft_values.h"

#include <gnuradio/coopnet/kernels/llr_scale.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

// Below, a soft value is a + z, with z standard normal. Its LLR is 2 a (a + z), and Es/N0 a^2 / 2.

double below(double x) { return std::erfc(-x / M_SQRT2) / 2; }

/// The mean of max(x + z, 0).
double mean_excess(double x) { return x * below(x) + std::exp(-x * x / 2) / std::sqrt(2 * M_PI); }

/// The mean of max(|a + z| - level, 0).
double mean_above(double a, double level)
{
    return mean_excess(a - level) + mean_excess(-a - level);
}

/// Where a function rises through `target`, or the end of the range that is nearest.
template <class Function>
double solve(Function function, double target, double low, double high)
{
    while (high - low > 1e-4) {
        const double middle = (low + high) / 2;
        (function(middle) < target ? low : high) = middle;
    }
    return low;
}

/// The chance that |a + z| exceeds `level`.
double exceeds(double a, double level) { return below(a - level) + below(-a - level); }

/// The median of those magnitudes that exceed `least` times that median.
double median_magnitude(double a, double least)
{
    return solve([=](double x) { return exceeds(a, least * x) - 2 * exceeds(a, x); }, 0, a, a + 2);
}

/// The mean of the same magnitudes cut off at their median, over that median.
double lower_half_shape(double a, double least)
{
    const double median = median_magnitude(a, least);
    const double lowest = least * median;
    return least + (mean_above(a, lowest) - mean_above(a, median)) / median / exceeds(a, lowest);
}

struct LowerHalf {
    double median;
    /// As for lower_half_shape(). `least` is well above 0 where a quantiser rounds to 0.
    double least;
    double shape;
};

/// Equal magnitudes come from a quantiser, and count as spread evenly over its step.
LowerHalf lower_half(std::vector<float> magnitudes)
{
    const auto middle = magnitudes.begin() + static_cast<ptrdiff_t>(magnitudes.size() / 2);
    std::nth_element(magnitudes.begin(), middle, magnitudes.end());
    const double level = *middle;
    double step = 2 * level;
    double smallest = level;
    double at_level = 0;
    double under_level = 0;
    double sum = 0;
    for (const double magnitude : magnitudes) {
        const double distance = std::abs(magnitude - level);
        step = std::min(step, distance > 0 ? distance : step);
        smallest = std::min(smallest, magnitude);
        at_level += static_cast<double>(magnitude == level);
        under_level += static_cast<double>(magnitude < level);
        sum += magnitude * static_cast<double>(magnitude < level);
    }
    const auto count = static_cast<double>(magnitudes.size());
    if (at_level == count) { // hard decisions
        return {level, 0, 1};
    }
    const double edge = level - step / 2;
    const double lacking = count / 2 - under_level;
    const double median = edge + step * lacking / at_level;
    // Nearer to 1, too little of the lower half would be left to have a shape.
    const double least = std::clamp((smallest - step / 2) / median, 0.0, 0.7);
    return {median, least, 0.5 + (sum + lacking * (edge + median) / 2) / count / median};
}

constexpr size_t sampled_values = 1 << 13;
constexpr size_t values_between_samples = 1 << 21;
constexpr double fewest_values = 1000;

} // namespace

double llr_scale(std::vector<float> magnitudes, std::optional<double> snr_db)
{
    const LowerHalf half = lower_half(std::move(magnitudes));
    const auto shape = [&](double a) { return lower_half_shape(a, half.least); };
    // Under -6 dB the shape hardly changes, and over 7 dB the scale hardly matters.
    const double a =
        snr_db ? std::sqrt(2 * std::pow(10, *snr_db / 10)) : solve(shape, half.shape, 0.7, 3.2);
    return 2 * a * median_magnitude(a, half.least) / half.median;
}

void LlrCheck::add(const Code& code, const float* llr, const uint8_t* bits)
{
    const size_t n = code.n();
    std::vector<uint8_t> word(n);
    code.encode(bits, 1, word.data());
    Sums frame;
    double entropy = 0;
    for (size_t i = 0; i < n; ++i) {
        const double value = limited_llr(llr[i], 100);
        frame.values += static_cast<double>(value != 0);
        frame.magnitudes += std::abs(value);
        frame.squares += value * value;
        frame.contradicted += static_cast<double>(value * (2 * word[i] - 1) < 0);
        entropy += std::max(1 - std::abs(value) / 4.5, 0.0); // within 0.1 bit
    }
    d_sums.values += frame.values;
    d_sums.magnitudes += frame.magnitudes;
    d_sums.squares += frame.squares;
    if (8 * entropy < static_cast<double>(n - code.k())) {
        d_sums.confident += frame.values;
        d_sums.contradicted += frame.contradicted;
    }
}

const char* LlrCheck::verdict() const
{
    if (d_sums.confident >= fewest_values && d_sums.contradicted > 0.05 * d_sums.confident) {
        return "the soft values are not LLRs of this code: they claim to be certain, yet many are "
               "wrong. If they are on too large a scale, put an LLR Calibrator in front; else "
               "check their sign, the code, and where frames begin";
    }
    if (d_sums.values < fewest_values) {
        return nullptr;
    }
    // LLRs of this power are at least as scattered as without fading, which has this amplitude.
    const double mean = d_sums.magnitudes / d_sums.values;
    const double power = d_sums.squares / d_sums.values;
    const double a = std::sqrt((std::sqrt(1 + power) - 1) / 2);
    const double excess = mean / std::sqrt(power) - mean_above(a, 0) / std::sqrt(1 + a * a);
    if (mean < 2.5 && excess > 0.02 + 1 / std::sqrt(d_sums.values)) {
        return "the soft values are too small to be LLRs, or clipped, which loses frames. Put an "
               "LLR Calibrator in front, or scale them to ln P(1)/P(0)";
    }
    return nullptr;
}

const char* LlrCheck::inspect(const Code& code, const float* llr, const uint8_t* bits,
                              size_t frames)
{
    for (size_t frame = 0; frame < frames && !d_warned; ++frame, d_position += code.n()) {
        if (d_position >= values_between_samples) {
            d_position = 0;
            d_sums = {};
        }
        if (d_position >= sampled_values) {
            continue;
        }
        add(code, llr + frame * code.n(), bits + frame * code.k());
        if (const char* warning = verdict()) {
            d_warned = true;
            return warning;
        }
    }
    return nullptr;
}

} // namespace gr::coopnet

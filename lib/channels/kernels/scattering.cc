// SPDX-License-Identifier: GPL-3.0-or-later
// Rayleigh, Rician and Nakagami fading. Each is a function of one complex Gaussian, so they all
// move alike under a Doppler shift.
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/channel_model.h>
#include <gnuradio/coopnet/kernels/random.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <unsupported/Eigen/SpecialFunctions>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace gr::coopnet {
namespace {

using Gain = std::complex<float>;

/// Takes the power of a Rayleigh fade to the Nakagami power of the same rank.
class NakagamiPowers
{
public:
    explicit NakagamiPowers(double m)
    {
        const double step = 0.02 / std::sqrt(m);
        for (int point = static_cast<int>(-40 / m / step) - 400;; ++point) {
            const double x = m * std::exp(point * step);
            const double below = Eigen::numext::igamma(m, x);
            const double rayleigh =
                below < 0.5 ? -std::log1p(-below) : -std::log(Eigen::numext::igammac(m, x));
            if (rayleigh > 0) {
                d_from.push_back(std::log(rayleigh));
                d_to.push_back(point * step);
            }
            if (rayleigh > strongest) {
                break;
            }
        }
    }

    /// What to multiply a fade of this `power` by.
    float scale(double power) const
    {
        const double from = std::log(std::max(power, 1e-30));
        const auto above = std::upper_bound(d_from.begin() + 1, d_from.end() - 1, from);
        const auto i = static_cast<size_t>(above - d_from.begin());
        const double share = (from - d_from[i - 1]) / (d_from[i] - d_from[i - 1]);
        return static_cast<float>(
            std::exp((d_to[i - 1] + share * (d_to[i] - d_to[i - 1]) - from) / 2));
    }

private:
    static constexpr double strongest = 64;

    /// Logarithms of powers.
    std::vector<double> d_from;
    std::vector<double> d_to;
};

/// Clarke's model: waves of equal power and random phase, one from each sector of a half circle.
class Waves
{
public:
    /// It starts at symbol `first`, and goes on by `step` symbols.
    Waves(uint64_t seed, double doppler, uint64_t first, uint64_t step)
    {
        for (size_t wave = 0; wave < count; ++wave) {
            const uint64_t drawn = threefry(seed, ~uint64_t{0} << 32 | wave);
            const double place = static_cast<double>(drawn >> 32) * 0x1p-32;
            const double phase = static_cast<double>(drawn & 0xffffffff) * 0x1p-32;
            const double shift =
                doppler * std::cos(M_PI * (static_cast<double>(wave) + place) / count);
            const double angle =
                2 * M_PI * std::fmod(phase + shift * static_cast<double>(first), 1);
            const double turn = 2 * M_PI * shift * static_cast<double>(step);
            d_real[wave] = std::cos(angle);
            d_imag[wave] = std::sin(angle);
            d_cos[wave] = std::cos(turn);
            d_sin[wave] = std::sin(turn);
        }
    }

    Gain next()
    {
        std::complex<double> sum;
        for (size_t wave = 0; wave < count; ++wave) {
            const double real = d_real[wave];
            const double imag = d_imag[wave];
            sum += std::complex(real, imag);
            d_real[wave] = real * d_cos[wave] - imag * d_sin[wave];
            d_imag[wave] = real * d_sin[wave] + imag * d_cos[wave];
        }
        return Gain(sum / std::sqrt(double{count}));
    }

private:
    /// Deep fades then come 1 / (2 count) less often than those of a Gaussian.
    static constexpr size_t count = 64;

    std::array<double, count> d_real{}, d_imag{}, d_cos{}, d_sin{};
};

class Scattering : public ChannelModel
{
public:
    Scattering(double rice_factor, double nakagami_m, double doppler)
        : d_sight(static_cast<float>(std::sqrt(rice_factor / (rice_factor + 1)))),
          d_scatter(static_cast<float>(std::sqrt(1 / (rice_factor + 1)))), d_doppler(doppler)
    {
        if (nakagami_m != 1) {
            d_nakagami.emplace(nakagami_m);
        }
    }

private:
    Gains gains(uint64_t seed, uint64_t first, size_t frames, size_t /*symbols*/) const override
    {
        Gains fades(frames);
        for (size_t frame = 0; frame < frames; ++frame) {
            fades[frame] = shaped(rayleigh_fade(seed, first + frame));
        }
        return fades;
    }

    // Unit noise has the very distribution of a Rayleigh fade, and a whole matrix comes at once.
    Gains matrices(uint64_t seed, uint64_t first, size_t frames, size_t pairs) const override
    {
        Gains fades(frames * pairs);
        for (size_t frame = 0; frame < frames; ++frame) {
            auto* matrix = &fades[frame * pairs];
            pass_through_channel(seed, first + frame, 0, matrix, pairs, matrix);
        }
        std::transform(fades.begin(), fades.end(), fades.begin(),
                       [this](Gain g) { return shaped(g); });
        return fades;
    }

    bool scatters() const override { return d_sight == 0; }
    double doppler() const override { return d_doppler; }

    void track(uint64_t seed, uint64_t first, size_t count, Gain* gains) const override
    {
        // A straight line over 1/128 of the fastest wave's cycle errs by 3e-4.
        const auto step = static_cast<uint64_t>(std::clamp(1 / (128 * d_doppler), 1.0, 0x1p20));
        uint64_t since = first % step;
        Waves waves(seed, d_doppler, first - since, step);
        const float share = 1 / static_cast<float>(step);
        Gain before = waves.next();
        for (size_t done = 0; done < count; since = 0) {
            const Gain after = waves.next();
            const Gain slope = (after - before) * share;
            for (; since < step && done < count; ++since) {
                gains[done++] = shaped(before + slope * static_cast<float>(since));
            }
            before = after;
        }
    }

    Gain shaped(Gain gaussian) const
    {
        return d_nakagami ? gaussian * d_nakagami->scale(std::norm(gaussian))
                          : d_sight + d_scatter * gaussian;
    }

    float d_sight;
    float d_scatter;
    double d_doppler;
    std::optional<NakagamiPowers> d_nakagami;
};

} // namespace

std::shared_ptr<ChannelModel> ChannelModel::scattering(double rice_factor, double nakagami_m,
                                                       double doppler)
{
    require(0 <= rice_factor && rice_factor <= 1e10, "rice_factor must be from 0 to 1e10, not ",
            rice_factor);
    require(0.5 <= nakagami_m && nakagami_m <= 100, "nakagami_m must be from 0.5 to 100, not ",
            nakagami_m);
    require(rice_factor == 0 || nakagami_m == 1, "fading is Rician or Nakagami, not both");
    require(0 <= doppler && doppler <= 0.5, "doppler must be from 0 to 0.5 cycles per symbol, not ",
            doppler);
    return std::make_shared<Scattering>(rice_factor, nakagami_m, doppler);
}

} // namespace gr::coopnet

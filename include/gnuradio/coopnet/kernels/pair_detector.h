// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/mimo.h>

namespace gr::coopnet {

/// Soft detection of K pairs of BPSK streams that overlap on several antennas.
///
/// The state is (antennas, 2 K): the sensors' columns, then the destination's. A pair's two columns
/// need not be aligned. Each symbol of each pair gets four log-likelihoods, for
/// 2 * (destination's bit) + (sensor's bit).
class PairDetector
{
public:
    enum class Kind {
        zf,      ///< nulls the other pairs' complex columns
        wl_zf,   ///< nulls only the real dimensions that they occupy
        wl_mmse, ///< treats them as Gaussian noise in those
        sphere,  ///< keeps a list of likely vectors
        ml,      ///< sums over all 4^K vectors
    };
    static constexpr size_t max_ml_pairs = 6;

    PairDetector(const std::string& kind, int64_t pairs, int64_t antennas, int64_t symbols,
                 int64_t states);

    size_t pairs() const { return d_pairs; }
    size_t antennas() const { return d_antennas; }
    size_t symbols() const { return d_runs.symbols; }
    /// Gains per frame.
    size_t state_size() const { return d_runs.states * d_antennas * 2 * d_pairs; }

    /// With a state for each symbol, `sphere` is `ml` wherever that is allowed.
    ///
    /// One frame. `out` is [pair][symbol][4], and so is `priors` unless it is null. A pair's own
    /// prior is left out of its result. A symbol with a sample that is not finite is erased.
    void detect(const std::vector<const Gain*>& received, const Gain* states, const float* priors,
                float* out) const;

private:
    Kind d_kind;
    size_t d_pairs;
    size_t d_antennas;
    StateRuns d_runs;
};

} // namespace gr::coopnet

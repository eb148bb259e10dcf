// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_layout.h>

#include <array>

namespace gr::coopnet {

template <class Value>
using PerColumn = std::array<Value, ofdm::columns>;

/// The minimum-mean-square-error gain of each column, for paths anywhere within half a prefix of
/// the burst's timing.
///
/// `matched` holds each column's sum of y conj(x) over known cells, and `energy` its sum of |x|^2.
/// `inverse_snr` is the noise power over the mean of |h|^2. If that and `energy` recur in other
/// bursts, saying so saves time.
PerColumn<Sample> smooth_channel(const PerColumn<Sample>& matched, const PerColumn<float>& energy,
                                 double inverse_snr, bool recurs);

} // namespace gr::coopnet

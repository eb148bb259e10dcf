// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_header.h>
#include <gnuradio/coopnet/radio/burst_layout.h>

#include <memory>

namespace gr::coopnet {

/// What a sender does to arrive as if it had another node's oscillator.
struct Correction {
    /// That node's carrier offset as the sender hears it, in cycles per sample.
    double offset = 0;
    /// How much longer its samples last than the sender's, as a share.
    double stretch = 0;
};

/// Makes the samples of a burst. One object serves one thread.
class BurstModulator
{
public:
    static constexpr double default_backoff_db = 12;

    /// `backoff_db` is the mean power below full scale. Peaks are limited to full scale.
    explicit BurstModulator(double backoff_db = default_backoff_db);
    ~BurstModulator();

    /// Reads `layout.symbols_of(header)` symbols of unit mean power.
    /// Symbols that are not finite are sent as 0. Unless `weights` is null, it has a factor for
    /// each column, and applies to the known cells too.
    std::vector<Sample> modulate(const BurstLayout& layout, size_t stream,
                                 const BurstHeader& header, const Sample* payload,
                                 Correction correction = {}, const Sample* weights = nullptr);

private:
    struct Parts;
    std::unique_ptr<Parts> d_parts;
    float d_scale;
};

} // namespace gr::coopnet

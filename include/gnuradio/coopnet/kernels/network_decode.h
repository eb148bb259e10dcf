// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/source_set.h>

#include <cstddef>
#include <string>
#include <vector>

namespace gr::coopnet {

/// Decodes a systematic (2K, K) code that runs across K sources, one word per symbol.
///
/// "ml" tries all 2^K words. "osd" decodes by ordered statistics: it takes the K most reliable
/// independent positions, and tries the words that differ from their decisions in up to two.
class NetworkDecoder
{
public:
    /// Up to here, "auto" enumerates.
    static constexpr size_t most_enumerated = 10;

    /// `method` is "auto", "ml" or "osd".
    NetworkDecoder(int64_t sources, const std::string& method);

    size_t sources() const { return d_sources; }

    /// `parities` says which sources each parity sums; an empty one is ignored. `llr` points to
    /// `symbols` soft values for each source's own bits, and then for each one's parity.
    /// `posteriors` gets each source's max-log soft values, whose signs are the best word found.
    void decode(const std::vector<SourceSet>& parities, const std::vector<const float*>& llr,
                size_t symbols, const std::vector<float*>& posteriors) const;

private:
    size_t d_sources;
    bool d_enumerates;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_header.h>
#include <gnuradio/coopnet/radio/burst_layout.h>

#include <memory>
#include <optional>

namespace gr::coopnet {

/// Where a slot lies in what the antennas received.
struct Arrival {
    /// The demodulator reads up to this many samples before a burst and after it.
    static constexpr size_t margin = 64;

    /// Each antenna's sample at the start of the burst.
    std::vector<const Sample*> antennas;
    /// The carrier offset, in cycles per sample.
    double offset;
};

/// What one stream sent. `symbols` and `gains` are [antenna][symbol], scaled so that the noise has
/// unit power, and empty without a payload. Streams that share cells get the same `symbols`.
struct StreamReception {
    BurstHeader header;
    /// Es/N0, as a ratio.
    double snr;
    /// The carrier offset, in cycles per sample.
    double offset;
    std::vector<Sample> symbols{};
    std::vector<Sample> gains{};
    /// [antenna][column]: the gains in the middle of the burst.
    std::vector<Sample> response{};
    /// In a slot that was expected: how late the stream came, in samples.
    int lateness = 0;
    /// The mean power of the burst's head, where full scale is 1, on the loudest antenna.
    float level = 0;
    /// The share of its samples that are at full scale, on the antenna that has the most.
    float clipped = 0;
};

/// By stream. Nothing for one whose header was not heard.
using SlotReception = std::vector<std::optional<StreamReception>>;

/// Reads bursts whose place is known roughly. One object serves one thread.
class BurstDemodulator
{
public:
    /// A sender's samples and carrier come from one oscillator, so its carrier offset gives its
    /// clock's drift. `carrier` is in multiples of the sample rate; 0 ignores drift.
    explicit BurstDemodulator(double carrier);
    ~BurstDemodulator();

    /// For a lone stream: corrects an arrival that is within a few samples, and within a tenth of
    /// a subcarrier.
    void refine(const BurstLayout& layout, Arrival& arrival);

    /// Needs only the head's samples. Streams that overlap must arrive within half a prefix and a
    /// few hundredths of a subcarrier of `arrival`.
    SlotReception read_headers(const BurstLayout& layout, const Arrival& arrival);

    /// Adds the payloads to what read_headers gave. Needs the samples of the longest.
    void read_payloads(const BurstLayout& layout, const Arrival& arrival, SlotReception& slot);

private:
    struct Parts;
    std::unique_ptr<Parts> d_parts;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_demodulator.h>

#include <map>

namespace gr::coopnet {

class PreambleSearch;

struct ReceivedBurst {
    /// The number of its first sample.
    int64_t start;
    StreamReception reception;
};

/// What the receiver does with one sender's payloads.
struct KnownSender {
    std::shared_ptr<const BurstLayout> layout;
    /// If not, it steps over them and reports only the header.
    bool wanted;
};

/// Finds lone bursts anywhere in one antenna's samples. One object serves one thread.
class BurstReceiver
{
public:
    /// In cycles per sample. Any more would push the outer subcarriers out of the band.
    static constexpr double widest_offset = 0.06;

    /// Bursts of other versions, networks or senders are reported by their header alone.
    /// `carrier` is as for BurstDemodulator.
    BurstReceiver(uint32_t network, std::map<uint32_t, KnownSender> senders, double max_offset,
                  double carrier);
    ~BurstReceiver();

    /// Returns the bursts that these samples complete. Samples that are not finite count as 0.
    std::vector<ReceivedBurst> receive(const Sample* samples, size_t count);

    /// Forgets all samples, and gives the next one this number.
    void restart(int64_t position);

    /// The number of the next sample.
    int64_t position() const { return d_first + static_cast<int64_t>(d_samples.size()); }
    /// Every burst that starts before this sample has been reported.
    int64_t settled() const;

private:
    /// A burst that is waiting for its samples.
    struct Candidate {
        int64_t start;
        double offset;
        SlotReception heard{};
        const BurstLayout* layout = nullptr;
    };

    bool step(std::vector<ReceivedBurst>& bursts);
    void read_header(std::vector<ReceivedBurst>& bursts);
    bool has(int64_t start, size_t count) const;
    const Sample* at(int64_t sample) const { return d_samples.data() + (sample - d_first); }

    uint32_t d_network;
    std::map<uint32_t, KnownSender> d_senders;
    BurstLayout d_head{0};
    std::unique_ptr<PreambleSearch> d_search;
    BurstDemodulator d_demodulator;

    std::vector<Sample> d_samples;
    int64_t d_first = 0;
    int64_t d_search_from = 0;
    std::optional<Candidate> d_candidate;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_demodulator.h>

#include <map>

namespace gr::coopnet {

class PreambleSearch;
class SlotLocator;

struct ReceivedBurst {
    /// The number of its first sample.
    int64_t start;
    /// At least one was heard.
    SlotReception streams;
};

/// What the receiver does with one sender's payloads.
struct KnownSender {
    std::shared_ptr<const BurstLayout> layout;
    /// If not, it steps over them and reports only the header.
    bool wanted;
};

/// Finds lone bursts anywhere in the samples, and shared slots where it is told to expect them.
/// One object serves one thread.
class BurstReceiver
{
public:
    /// In cycles per sample. Any more would push the outer subcarriers out of the band.
    static constexpr double widest_offset = 0.06;

    /// Bursts of other networks, senders or formats are reported by their header alone.
    /// `carrier` is as for BurstDemodulator.
    BurstReceiver(uint32_t network, std::map<uint32_t, KnownSender> senders, double max_offset,
                  double carrier, int64_t antennas = 1);
    ~BurstReceiver();

    /// Returns the bursts that these samples complete. Samples that are not finite count as 0.
    std::vector<ReceivedBurst> receive(const std::vector<const Sample*>& antennas, size_t count);

    /// Reads a known sender's shared slot, within 300 samples of `start` and at this carrier
    /// offset. The start may be up to 32,768 samples past.
    void expect(uint32_t sender, int64_t start, double offset);

    /// Spares the search from `start` to `end`, as while its own radio sends.
    void skip(int64_t start, int64_t end) { d_skips.emplace(start, end); }

    /// Forgets all samples, and gives the next one this number.
    void restart(int64_t position);

    /// The number of the next sample.
    int64_t position() const { return d_first + static_cast<int64_t>(d_samples[0].size()); }
    /// Every burst that starts before this sample has been reported.
    int64_t settled() const;

private:
    /// A burst that is waiting for its samples.
    struct Candidate {
        int64_t start;
        double offset;
        /// A guess at first, and the sender's once that is known.
        const BurstLayout* layout;
        /// The other kind of head, to try if the guess is wrong.
        const BurstLayout* otherwise = nullptr;
        /// Empty until the whole header is read.
        SlotReception heard{};
    };

    struct Appointment {
        uint32_t sender;
        double offset;
    };

    void keep_appointments(std::vector<ReceivedBurst>& bursts);
    const KnownSender* sender_of(const BurstHeader& header, const BurstLayout& read_with) const;
    void append(const std::vector<const Sample*>& antennas, size_t count);
    void search();
    bool step(std::vector<ReceivedBurst>& bursts);
    void read_header(std::vector<ReceivedBurst>& bursts);
    bool has(int64_t start, size_t count) const;
    Arrival at(int64_t sample, double offset) const;

    uint32_t d_network;
    std::map<uint32_t, KnownSender> d_senders;
    BurstLayout d_robust_head{0};
    BurstLayout d_compact_head{0, 1, false, {2, true}};
    std::unique_ptr<PreambleSearch> d_search;
    BurstDemodulator d_demodulator;

    std::map<uint32_t, std::unique_ptr<SlotLocator>> d_locators;
    std::multimap<int64_t, Appointment> d_appointments;
    std::map<int64_t, int64_t> d_skips;

    std::vector<std::vector<Sample>> d_samples;
    int64_t d_first = 0;
    int64_t d_search_from = 0;
    std::optional<Candidate> d_candidate;
};

} // namespace gr::coopnet

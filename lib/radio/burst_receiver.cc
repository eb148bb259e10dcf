// SPDX-License-Identifier: GPL-3.0-or-later
#include "level.h"
#include "preamble_search.h"
#include "slot_locator.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_receiver.h>

#include <algorithm>
#include <utility>

namespace gr::coopnet {
namespace {

constexpr int64_t margin = Arrival::margin;
constexpr int64_t slot_margin = margin + SlotLocator::reach;
/// Samples kept for a slot that is expected only after it has begun.
constexpr int64_t history = 1 << 15;

double checked_offset(double max_offset)
{
    require(0 <= max_offset && max_offset <= BurstReceiver::widest_offset,
            "the carrier offset can be searched to ", BurstReceiver::widest_offset,
            " of the sample rate, not ", max_offset,
            "; raise the sample rate, or use better oscillators");
    return max_offset;
}

} // namespace

BurstReceiver::BurstReceiver(uint32_t network, std::map<uint32_t, KnownSender> senders,
                             double max_offset, double carrier, int64_t antennas)
    : d_network(network), d_senders(std::move(senders)),
      d_search(std::make_unique<PreambleSearch>(checked_offset(max_offset))),
      d_demodulator(carrier), d_samples(require_range("antennas", antennas, 1, 32))
{
    for (const auto& [number, sender] : d_senders) {
        require(sender.layout != nullptr, "sender ", number, " has no layout");
        if (sender.layout->streams() > 1 && sender.wanted) {
            d_locators[number] = std::make_unique<SlotLocator>(*sender.layout);
        }
    }
    restart(0);
}

BurstReceiver::~BurstReceiver() = default;

void BurstReceiver::restart(int64_t position)
{
    for (std::vector<Sample>& samples : d_samples) {
        samples.assign(slot_margin, 0);
    }
    d_appointments.clear();
    d_skips.clear();
    d_first = position - slot_margin;
    d_search_from = position - margin / 2;
    d_candidate.reset();
}

int64_t BurstReceiver::settled() const
{
    const int64_t searched = std::min(position(), d_candidate ? d_candidate->start : d_search_from);
    return std::min(searched, d_appointments.empty() ? searched : d_appointments.begin()->first) -
           margin;
}

Arrival BurstReceiver::at(int64_t sample, double offset) const
{
    Arrival arrival{{}, offset};
    for (const std::vector<Sample>& samples : d_samples) {
        arrival.antennas.push_back(samples.data() + (sample - d_first));
    }
    return arrival;
}

void BurstReceiver::expect(uint32_t sender, int64_t start, double offset)
{
    require(d_locators.count(sender) > 0, "sender ", sender, " has no shared slot that is wanted");
    require(std::abs(offset) <= 0.5, "offset must be within half a cycle per sample");
    if (start - slot_margin >= d_first) {
        d_appointments.insert({start, {sender, offset}});
    }
}

bool BurstReceiver::has(int64_t start, size_t count) const
{
    return start + static_cast<int64_t>(count) <= position();
}

void BurstReceiver::append(const std::vector<const Sample*>& antennas, size_t count)
{
    require(antennas.size() == d_samples.size(), "expected the samples of ", d_samples.size(),
            " antennas");
    // Dropping the past moves all that is kept, so it waits until that is the lesser part.
    const int64_t spent = settled() - (d_locators.empty() ? margin : history) - d_first;
    const int64_t dropped = 2 * spent > position() - d_first ? spent : 0;
    d_first += dropped;
    for (size_t antenna = 0; antenna < antennas.size(); ++antenna) {
        std::vector<Sample>& samples = d_samples[antenna];
        samples.erase(samples.begin(), samples.begin() + dropped);
        samples.insert(samples.end(), antennas[antenna], antennas[antenna] + count);
        erase_wild(samples.data() + samples.size() - count, count);
    }
}

std::vector<ReceivedBurst> BurstReceiver::receive(const std::vector<const Sample*>& antennas,
                                                  size_t count)
{
    append(antennas, count);
    std::vector<ReceivedBurst> bursts;
    while (step(bursts)) {
    }
    keep_appointments(bursts);
    return bursts;
}

void BurstReceiver::keep_appointments(std::vector<ReceivedBurst>& bursts)
{
    for (; !d_appointments.empty(); d_appointments.erase(d_appointments.begin())) {
        const auto [expected, appointment] = *d_appointments.begin();
        const BurstLayout& layout = *d_senders.at(appointment.sender).layout;
        if (!has(expected, std::max(layout.samples() + slot_margin, SlotLocator::block))) {
            return;
        }
        const auto found =
            d_locators.at(appointment.sender)->locate(at(expected, appointment.offset));
        const Arrival arrival = at(expected + found.delay, appointment.offset);
        SlotReception heard = d_demodulator.read_headers(layout, arrival);
        for (size_t stream = 0; stream < heard.size(); ++stream) {
            std::optional<StreamReception>& own = heard[stream];
            if (own && own->header.sender == appointment.sender &&
                sender_of(own->header, layout) != nullptr) {
                own->lateness = found.delays[stream];
            } else {
                own.reset();
            }
        }
        if (std::any_of(heard.begin(), heard.end(),
                        [](const auto& own) { return own.has_value(); })) {
            d_demodulator.read_payloads(layout, arrival, heard);
            bursts.push_back({expected + found.delay, std::move(heard)});
        }
    }
}

const KnownSender* BurstReceiver::sender_of(const BurstHeader& header,
                                            const BurstLayout& read_with) const
{
    const auto found = d_senders.find(header.sender);
    if (header.network != d_network || found == d_senders.end()) {
        return nullptr;
    }
    const BurstLayout& layout = *found->second.layout;
    const bool alike = layout.format().version == header.version &&
                       layout.format().compact == read_with.format().compact &&
                       layout.streams() == read_with.streams();
    return alike ? &found->second : nullptr;
}

/// The antennas take turns, so that one in a fade does not hide a burst.
void BurstReceiver::search()
{
    PreambleSearch::Result found{};
    for (const Sample* samples : at(d_search_from, 0).antennas) {
        found = d_search->search(samples);
        if (found.start) {
            d_candidate = Candidate{d_search_from + static_cast<int64_t>(*found.start),
                                    found.offset, &d_robust_head, &d_compact_head};
            if (found.compact) {
                std::swap(d_candidate->layout, d_candidate->otherwise);
            }
            break;
        }
    }
    d_search_from += static_cast<int64_t>(found.searched);
}

bool BurstReceiver::step(std::vector<ReceivedBurst>& bursts)
{
    if (!d_candidate) {
        const auto shortest = static_cast<int64_t>(d_compact_head.samples());
        for (; !d_skips.empty() && d_skips.begin()->first < d_search_from + shortest;
             d_skips.erase(d_skips.begin())) {
            d_search_from = std::max(d_search_from, d_skips.begin()->second);
        }
        if (!has(d_search_from, PreambleSearch::block)) {
            return false;
        }
        search();
        return true;
    }
    Candidate& burst = *d_candidate;
    const bool in_head = burst.heard.empty();
    const size_t rows =
        in_head ? burst.layout->head_rows() : burst.layout->rows_of(burst.heard[0]->header, 0);
    if (!has(burst.start, rows * ofdm::row_samples + margin)) {
        return false;
    }
    if (in_head) {
        read_header(bursts);
    } else {
        d_demodulator.read_payloads(*burst.layout, at(burst.start, burst.offset), burst.heard);
        bursts.push_back({burst.start, std::move(burst.heard)});
        d_candidate.reset();
    }
    return true;
}

void BurstReceiver::read_header(std::vector<ReceivedBurst>& bursts)
{
    const Candidate burst = *std::exchange(d_candidate, std::nullopt);
    Arrival arrival = at(burst.start, burst.offset);
    d_demodulator.refine(*burst.layout, arrival);
    const int64_t start = d_first + (arrival.antennas[0] - d_samples[0].data());
    SlotReception heard = d_demodulator.read_headers(*burst.layout, arrival);
    if (!heard[0]) {
        if (burst.otherwise != nullptr) {
            d_candidate = Candidate{burst.start, burst.offset, burst.otherwise};
        }
        return;
    }

    const double offset = heard[0]->offset;
    const BurstHeader& header = heard[0]->header;
    const KnownSender* sender = sender_of(header, *burst.layout);
    const BurstLayout* layout = sender != nullptr ? sender->layout.get() : burst.layout;
    const BurstFormat& format = layout->format();
    if (layout != burst.layout && (format.varies || format.field_bits > 0)) {
        d_candidate = Candidate{start, offset, layout}; // only that layout tells what the rest is
        return;
    }
    d_search->remember(offset);
    d_search_from =
        start + static_cast<int64_t>(layout->rows_of(header, 0) * ofdm::row_samples) - margin;
    if (sender != nullptr && sender->wanted && header.has_payload) {
        heard[0]->header.symbols = static_cast<uint32_t>(layout->symbols_of(header));
        d_candidate = Candidate{start, offset, layout, nullptr, std::move(heard)};
    } else {
        bursts.push_back({start, std::move(heard)});
    }
}

} // namespace gr::coopnet

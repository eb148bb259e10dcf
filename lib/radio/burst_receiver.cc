// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_search.h"

#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/radio/burst_receiver.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

constexpr int64_t margin = Arrival::margin;
/// Far above any radio's full scale, and low enough that no power overflows.
constexpr float largest_power = 1e18F;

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
                             double max_offset, double carrier)
    : d_network(network), d_senders(std::move(senders)),
      d_search(std::make_unique<PreambleSearch>(checked_offset(max_offset))), d_demodulator(carrier)
{
    for (const auto& [number, sender] : d_senders) {
        require(sender.layout && sender.layout->streams() == 1, "sender ", number,
                " must have a slot to itself to be searched for");
    }
    restart(0);
}

BurstReceiver::~BurstReceiver() = default;

void BurstReceiver::restart(int64_t position)
{
    d_samples.assign(2 * margin, 0);
    d_first = position - 2 * margin;
    d_search_from = position - margin / 2;
    d_candidate.reset();
}

int64_t BurstReceiver::settled() const
{
    return std::min(position(), d_candidate ? d_candidate->start : d_search_from) - margin;
}

bool BurstReceiver::has(int64_t start, size_t count) const
{
    return start + static_cast<int64_t>(count) <= position();
}

std::vector<ReceivedBurst> BurstReceiver::receive(const Sample* samples, size_t count)
{
    const auto old_size = static_cast<ptrdiff_t>(d_samples.size());
    d_samples.insert(d_samples.end(), samples, samples + count);
    std::replace_if(
        d_samples.begin() + old_size, d_samples.end(),
        [](Sample sample) { return !(std::norm(sample) < largest_power); }, Sample());

    std::vector<ReceivedBurst> bursts;
    while (step(bursts)) {
    }
    const int64_t spent = settled() - margin - d_first;
    if (spent > 0) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_first += spent;
    }
    return bursts;
}

bool BurstReceiver::step(std::vector<ReceivedBurst>& bursts)
{
    if (!d_candidate) {
        if (!has(d_search_from, PreambleSearch::block)) {
            return false;
        }
        const PreambleSearch::Result found = d_search->search(at(d_search_from));
        if (found.start) {
            d_candidate =
                Candidate{d_search_from + static_cast<int64_t>(*found.start), found.offset};
        }
        d_search_from += static_cast<int64_t>(found.searched);
        return true;
    }
    const BurstLayout& layout = d_candidate->layout != nullptr ? *d_candidate->layout : d_head;
    if (!has(d_candidate->start, layout.samples() + margin)) {
        return false;
    }
    if (d_candidate->layout == nullptr) {
        read_header(bursts);
    } else {
        const Arrival arrival{{at(d_candidate->start)}, d_candidate->offset};
        d_demodulator.read_payloads(layout, arrival, d_candidate->heard);
        bursts.push_back({d_candidate->start, std::move(*d_candidate->heard[0])});
        d_candidate.reset();
    }
    return true;
}

void BurstReceiver::read_header(std::vector<ReceivedBurst>& bursts)
{
    Arrival arrival{{at(d_candidate->start)}, d_candidate->offset};
    d_demodulator.refine(d_head, arrival);
    const int64_t start = d_first + (arrival.antennas[0] - d_samples.data());
    SlotReception heard = d_demodulator.read_headers(d_head, arrival);
    d_candidate.reset();
    if (!heard[0]) {
        return;
    }

    const BurstHeader& header = heard[0]->header;
    const auto sender = d_senders.find(header.sender);
    const bool known_payload = header.version == BurstHeader::current_version &&
                               header.network == d_network && sender != d_senders.end() &&
                               header.has_payload;
    const BurstLayout& layout = known_payload ? *sender->second.layout : d_head;
    d_search_from = start + static_cast<int64_t>(layout.samples()) - margin;
    if (known_payload && sender->second.wanted) {
        const double offset = heard[0]->offset;
        d_candidate = Candidate{start, offset, std::move(heard), &layout};
    } else {
        bursts.push_back({start, std::move(*heard[0])});
    }
}

} // namespace gr::coopnet

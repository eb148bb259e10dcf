// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiving_block.h"

#include "../interleaver.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <utility>

namespace gr::coopnet {
namespace {

/// Puts the symbols in their order, `spacing` apart.
void gather(const Sample* cells, size_t count, bool interleaved, Sample* symbols, size_t spacing)
{
    if (!interleaved && spacing == 1) {
        std::copy_n(cells, count, symbols);
        return;
    }
    each_cell(count, interleaved,
              [=](size_t symbol, size_t cell) { symbols[symbol * spacing] = cells[cell]; });
}

} // namespace

receiving_block::receiving_block(const std::string& name, size_t antennas, const Ports& outputs,
                                 double sample_rate, int least_samples,
                                 std::shared_ptr<BurstReceiver> receiver)
    : timed_block(name, antennas, outputs, sample_rate, least_samples),
      d_receiver(std::move(receiver)), d_antennas(antennas)
{
    // This sizes the radio's buffer, which must outlast a pause of the host.
    set_relative_rate(1, most_samples);
}

bool receiving_block::start()
{
    d_receiver->restart(0);
    d_samples = 0;
    d_bursts.clear();
    d_held_slots.clear();
    wake_at(0, 0);
    return timed_block::start();
}

void receiving_block::wake_at(int64_t position, int64_t settled)
{
    d_wake_position = position;
    d_wake_settled = settled;
}

void receiving_block::hold_back(uint32_t network, std::set<uint32_t> slots)
{
    d_network = network;
    d_held_slots = std::move(slots);
}

void receiving_block::take_samples(const std::vector<const Sample*>& antennas, size_t count)
{
    bool urgent = false;
    for (ReceivedBurst& burst : d_receiver->receive(antennas, count)) {
        const std::optional<StreamReception>& first = burst.streams[0];
        urgent = urgent || !first || first->header.network != d_network ||
                 d_held_slots.count(first->header.sender) == 0;
        d_bursts.push_back(std::move(burst));
    }
    d_samples += static_cast<int64_t>(count);
    if (urgent || d_receiver->position() >= d_wake_position ||
        d_receiver->settled() >= d_wake_settled) {
        hear(std::exchange(d_bursts, {}));
    }
}

void receiving_block::take_silence(size_t count)
{
    const std::vector<Sample> zeros(count);
    take_samples(std::vector(d_antennas, zeros.data()), count);
}

void receiving_block::deliver(const Frame& frame,
                              const std::vector<const StreamReception*>& streams)
{
    const bool sounding = frame.symbol_ports.empty();
    const size_t matrix = d_antennas * streams.size();
    auto* gains = static_cast<Sample*>(extend(frame.gains_port, frame.length * matrix));
    const StreamReception* longest = nullptr;
    for (size_t column = 0; column < streams.size(); ++column) {
        const StreamReception* stream = streams[column];
        if (stream == nullptr) {
            continue;
        }
        const std::vector<Sample>& known = sounding ? stream->response : stream->gains;
        const size_t sent = known.size() / d_antennas;
        require(sent <= frame.length, "a burst is longer than its frame");
        for (size_t antenna = 0; antenna < d_antennas; ++antenna) {
            gather(known.data() + antenna * sent, sent, frame.interleaved && !sounding,
                   gains + antenna * streams.size() + column, matrix);
        }
        if (longest == nullptr || stream->symbols.size() >= longest->symbols.size()) {
            longest = stream;
        }
    }
    for (size_t antenna = 0; antenna < frame.symbol_ports.size(); ++antenna) {
        auto* to = static_cast<Sample*>(extend(frame.symbol_ports[antenna], frame.length));
        if (longest != nullptr) {
            const size_t sent = longest->symbols.size() / d_antennas;
            gather(longest->symbols.data() + antenna * sent, sent, frame.interleaved, to, 1);
        }
    }
}

} // namespace gr::coopnet

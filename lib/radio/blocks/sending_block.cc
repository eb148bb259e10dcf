// SPDX-License-Identifier: GPL-3.0-or-later
#include "sending_block.h"

#include "../interleaver.h"
#include "../level.h"

#include <algorithm>

namespace gr::coopnet {

sending_block::sending_block(const std::string& name, const Ports& inputs,
                             const std::vector<size_t>& frame_lengths, size_t antennas,
                             double sample_rate, double backoff_db)
    : gathering_block(name, inputs, Ports(antennas, sizeof(Sample)), frame_lengths),
      d_modulator(backoff_db), d_sample_rate(sample_rate), d_burst(antennas)
{
}

bool sending_block::add_stream(const BurstLayout& layout, Stream stream, Correction correction)
{
    BurstHeader& header = stream.header;
    d_payload.assign(layout.symbols(), 0);
    for (const Sample* part : stream.parts) {
        each_cell(header.symbols, stream.interleaved,
                  [part, to = d_payload.data()](size_t symbol, size_t cell) {
                      to[cell] += part[symbol];
                  });
    }
    header.has_payload |= std::any_of(d_payload.begin(), d_payload.end(),
                                      [](Sample symbol) { return symbol != Sample(); });
    for (const auto& [antenna, weights] : stream.beams) {
        std::vector<Sample> samples = d_modulator.modulate(layout, stream.number, header,
                                                           d_payload.data(), correction, weights);
        std::vector<Sample>& sum = d_burst.at(antenna);
        if (samples.size() > sum.size()) {
            std::swap(samples, sum);
        }
        std::transform(samples.begin(), samples.end(), sum.begin(), sum.begin(), std::plus());
    }
    return header.has_payload;
}

void sending_block::send(int64_t time, size_t zeros_before, size_t zeros_after)
{
    size_t length = 0;
    for (const std::vector<Sample>& samples : d_burst) {
        length = std::max(length, zeros_before + samples.size() + zeros_after);
    }
    tag_burst(length, time - static_cast<int64_t>(zeros_before), d_sample_rate);
    for (size_t antenna = 0; antenna < d_burst.size(); ++antenna) {
        std::vector<Sample>& samples = d_burst[antenna];
        limit_to_full_scale(samples.data(), samples.size());
        std::copy(samples.begin(), samples.end(),
                  static_cast<Sample*>(extend(antenna, length)) + zeros_before);
        samples.clear();
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/network_decoder.h>

#include <algorithm>

namespace gr::coopnet {

network_decoder::network_decoder(int64_t sources, int64_t frame_length, const std::string& decoder,
                                 bool soft)
    : network_decoder(NetworkDecoder(sources, decoder),
                      require_range("frame_length", frame_length, 1, 1'000'000), soft)
{
}

network_decoder::network_decoder(NetworkDecoder decoder, size_t frame_length, bool soft)
    : frame_block("network_decoder",
                  ports_of<float>(2 * decoder.sources(), frame_length) +
                      ports_of<float>(decoder.sources(), 1),
                  soft ? ports_of<float>(decoder.sources(), frame_length)
                       : ports_of<uint8_t>(decoder.sources(), frame_length)),
      d_decoder(decoder), d_frame_length(frame_length), d_soft(soft),
      d_posteriors(soft ? 0 : decoder.sources() * frame_length)
{
}

std::vector<SourceSet> network_decoder::parities_of(const frame_batch& batch, size_t frame)
{
    const size_t sources = d_decoder.sources();
    std::vector<SourceSet> parities(sources);
    for (size_t source = 0; source < sources; ++source) {
        const float mask = batch.in<float>(2 * sources + source)[frame];
        const auto parity = read_source_set(mask, sources);
        if (!parity) {
            report("bad mask", concat("ignored source ", source + 1, "'s parity: its mask ", mask,
                                      " is no set of ", sources, " sources"));
        }
        parities[source] = parity.value_or(0);
    }
    return parities;
}

void network_decoder::process(frame_batch& batch)
{
    const size_t sources = d_decoder.sources();
    std::vector<float*> posteriors(sources);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const size_t first = frame * d_frame_length;
        for (size_t source = 0; source < sources; ++source) {
            posteriors[source] =
                d_soft ? batch.out<float>(source) + first : &d_posteriors[source * d_frame_length];
        }
        d_decoder.decode(parities_of(batch, frame), batch.ins<float>(2 * sources, first),
                         d_frame_length, posteriors);
        for (size_t source = 0; !d_soft && source < sources; ++source) {
            std::transform(posteriors[source], posteriors[source] + d_frame_length,
                           batch.out<uint8_t>(source) + first, [](float llr) { return llr > 0; });
        }
    }
}

} // namespace gr::coopnet

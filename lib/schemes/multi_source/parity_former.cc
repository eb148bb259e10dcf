// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/parity_former.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

/// An erased word decodes to zeros, but so does the XOR of two equal packets, and both pass the
/// CRC. Zeros are believed if they are 2^32 times as likely as a random word, like a CRC's match.
bool clearly_zeros(const float* llr, size_t count)
{
    double bits_of_evidence = 0;
    for (size_t i = 0; i < count; ++i) {
        bits_of_evidence += std::isnan(llr[i]) ? 0 : 1 - std::log2(1 + std::exp(llr[i]));
    }
    return bits_of_evidence > 32;
}

} // namespace

source_role::source_role(int64_t sources, SourceSet own, SourceSet parity,
                         std::vector<SourceSet> peers, bool hears_parities, bool relayed)
    : sources(require_range("sources", sources, min_sources, max_sources)), own(own),
      parity(parity), peers(std::move(peers)), hears_parities(hears_parities), relayed(relayed)
{
    require_range("peers", static_cast<int64_t>(this->peers.size()), 1, sources - 1);
}

parity_former::parity_former(const source_role& role, int64_t k, std::optional<int64_t> n)
    : parity_former(role, PacketCodec(k), checked_frame_length(n.value_or(k)), n.has_value())
{
}

// Under an outer code the packets wait here while the peers' words fill the decoders' lanes.
parity_former::parity_former(source_role role, PacketCodec codec, size_t n, bool coded)
    : frame_block("parity_former",
                  ports_of<uint8_t>(1, codec.k()) + ports_of<float>(role.words(), n) +
                      ports_of<float>(role.masks(), 1) +
                      ports_of<uint8_t>(coded ? role.words() : 0, codec.k()),
                  {frames_of<uint8_t>(codec.k()), frames_of<float>(1)},
                  coded ? buffering::waiting : buffering::shallow),
      d_role(std::move(role)), d_codec(std::move(codec)), d_n(n), d_coded(coded),
      d_decisions(coded ? 0 : d_role.words() * n)
{
}

SourceSet parity_former::claimed_in(const frame_batch& batch, size_t frame, size_t word)
{
    if (word < d_role.peers.size()) {
        return d_role.peers[word];
    }
    const float mask = batch.in<float>(1 + d_role.masks() + word)[frame];
    const auto sources = read_source_set(mask, d_role.sources);
    if (!sources) {
        report("bad mask", concat("ignored a parity: its mask ", mask, " is no set of ",
                                  d_role.sources, " sources"));
    }
    return sources.value_or(0);
}

const uint8_t* parity_former::verified(const frame_batch& batch, size_t frame, size_t word)
{
    const size_t k = d_codec.k();
    const float* llr = batch.in<float>(1 + word) + frame * d_n;
    const uint8_t* bits = nullptr;
    if (d_coded) {
        bits = batch.in<uint8_t>(1 + d_role.words() + d_role.masks() + word) + frame * k;
    } else {
        std::transform(llr, llr + k, &d_decisions[word * k], [](float value) { return value > 0; });
        bits = &d_decisions[word * k];
    }
    const bool zeros = std::find(bits, bits + k, 1) == bits + k;
    const bool sound = zeros ? clearly_zeros(llr, d_n) : d_codec.is_sum_of_packets(bits);
    return sound ? bits : nullptr;
}

void parity_former::process(frame_batch& batch)
{
    const size_t k = d_codec.k();
    std::vector<SourceSet> known;
    std::vector<const uint8_t*> packets;
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        known = {d_role.own};
        packets = {batch.in<uint8_t>(0) + frame * k};
        SourceSet carried = 0;
        for (size_t word = 0; word < d_role.words(); ++word) {
            const SourceSet sources = claimed_in(batch, frame, word);
            carried |= sources;
            if (const uint8_t* bits = verified(batch, frame, word)) {
                known.push_back(sources);
                packets.push_back(bits);
            }
        }
        PacketSum sum = nearest_sum(d_role.parity, known);
        // A packet that the first group missed can be in no other parity, so this one takes it.
        const bool missed = d_role.relayed && ((carried | sum.sources) & d_role.own) == 0;
        if (missed || sum.sources == 0) {
            sum = {sum.sources ^ d_role.own, sum.terms ^ 1U};
        }
        uint8_t* out = batch.out<uint8_t>(0) + frame * k;
        std::fill_n(out, k, 0);
        for (size_t term = 0; term < packets.size(); ++term) {
            if ((sum.terms >> term & 1U) != 0) {
                std::transform(out, out + k, packets[term], out,
                               [](uint8_t a, uint8_t b) { return a ^ (b & 1); });
            }
        }
        batch.out<float>(1)[frame] = static_cast<float>(sum.sources);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/coopnet/kernels/packet.h>
#include <gnuradio/coopnet/kernels/source_set.h>

namespace gr::coopnet {

/// One source's place in a network code.
struct source_role {
    source_role(int64_t sources, SourceSet own, SourceSet parity, std::vector<SourceSet> peers,
                bool hears_parities, bool relayed);

    size_t masks() const { return hears_parities ? peers.size() : 0; }
    /// The peers' own packets, and then their parities.
    size_t words() const { return peers.size() + masks(); }

    size_t sources;
    SourceSet own;
    SourceSet parity;
    std::vector<SourceSet> peers;
    bool hears_parities;
    /// Whether the parities that it hears should hold its own packet.
    bool relayed;
};

/// Sums a source's own packet and those that it heard intact into the nearest to its parity.
///
/// In: its own packet; the soft values of each word that it hears; the mask of each parity among
/// those; and under an outer code of length `n`, the decoded bits of each word.
/// Out: the sum, and its mask, one per frame.
class parity_former : public frame_block
{
public:
    parity_former(const source_role& role, int64_t k, std::optional<int64_t> n);

private:
    parity_former(source_role role, PacketCodec codec, size_t n, bool coded);

    void process(frame_batch& batch) override;
    /// The sources in a word, by its sender's account.
    SourceSet claimed_in(const frame_batch& batch, size_t frame, size_t word);
    /// A word's bits, or null if they cannot be trusted.
    const uint8_t* verified(const frame_batch& batch, size_t frame, size_t word);

    source_role d_role;
    PacketCodec d_codec;
    size_t d_n;
    bool d_coded;
    std::vector<uint8_t> d_decisions;
};

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace gr::coopnet::docstring {

/// The entries of `Args:` that several blocks have. A docstring names one in braces.
inline const std::vector<std::pair<std::string, std::string>> shared_arguments = {
    {"{length_tag}",
     R"(length_tag: The key of the tags that give a packet's length, which the block rewrites.
        "" means none.)"},
    {"{iterations}", "iterations: The most per frame, 1 to 10,000."},
    {"{early_stop}",
     "early_stop: Whether a frame ends as soon as it satisfies every parity check."},
    {"{frame_symbols}", "frame_length: Symbols per frame, 1 to 16,000,000."},
    {"{noise_seed}",
     "seed: Fixes the random draws; 0 or more, and None is 0. Give each link its own."},
    {"{channel}",
     R"(channel: A `ChannelModel`, or "awgn", "rayleigh", "rician" (with a Rice factor of 6 dB) or
        "nakagami" (with m = 2).)"},
    {"{coherence}", "coherence: Frames that a fade lasts, 1 to 1,000,000."},
    {"{mapping}",
     R"(modulation: A `Modulation`, such as `Modulation.named("qpsk")`.
    frame_length: Bits per frame, 1 to 16,000,000. A last symbol that they do not fill repeats
        their last bit. None makes each symbol a frame.
    scramble: Whether each frame's bits are sent interleaved and scrambled, as packets must be
        in any modulation but BPSK and QPSK. It needs a `frame_length`.
    parts: Equal parts of a frame, each of which begins a new symbol.)"},
    {"{qpsk_frame}",
     R"(frame_length: Bits per frame, 1 to 16,000,000. If it is odd, the last bit has a symbol to
        itself, on both axes.)"},
    {"{states}",
     R"(states: Channel matrices per frame, each for an equal run of its symbols, as for
        subcarriers; from 1 to one per symbol.)"},
    {"{shape}", "shape: A `pnc.Shape`, of K sensors, Q relay antennas and N destination antennas."},
    {"{pairs}", R"(sensors: K, the pairs, 1 to 16.
    antennas: Q, the relay's, 1 to 32.
    detector: "sphere" is nearly exact, and "ml" exact for K up to 6. "wl-mmse", "wl-zf" and
        "zf" are linear, cheaper and weaker.)"},
    {"{xor_decoder}",
     R"(decoder: "acnc" decodes both senders' bits together, and is the best. "acnc3" keeps only
        their sum, "cnc1" decodes one and cancels it, and "cnc2" takes each symbol's XOR first.)"},
};

inline std::string expanded(std::string text)
{
    for (const auto& [name, entry] : shared_arguments) {
        if (const size_t place = text.find(name); place != std::string::npos) {
            text.replace(place, name.size(), entry);
        }
    }
    return text;
}

} // namespace gr::coopnet::docstring

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto relay_slicer =
    R"(Make hard decisions on evenly spaced bits of each frame, and estimate their reliability.

Input: float32 LLRs, ln P(1)/P(0), `frame_length` per frame.

Outputs: uint8 bits, `kept` per frame. Optionally one float32 per frame, their reliability
ln((1 - p)/p), where p is the error rate that the LLRs predict.

Args:
    frame_length: LLRs per frame, 1 to 16,000,000.
    kept: 1 to `frame_length`. Decision i is on LLR `i * frame_length // kept`.
    {length_tag})";

inline constexpr auto ra_relay_decoder =
    R"(Decode a source's word together with that of a relay, which encoded hard decisions on it.

Inputs: the source's LLRs, `source_code.n` per frame; the relay's, `relay_code.n` per frame; and
the reliability from its `relay_slicer`, one per frame. All are float32.

Outputs: uint8 bits, `source_code.k` per frame; optionally their float32 posterior LLRs.

Args:
    source_code: The source's `RaCode`.
    relay_code: The relay's. Its `k` is the decisions per frame, at most `source_code.n`.
    decoder: "parallel" passes messages both ways between the codes. "serial" decodes the
        relay's word first, and is weaker where that does not decode alone.
    {iterations}
    {early_stop}
    {length_tag})";

inline constexpr auto pnc_precoder =
    R"(Weight the destination's streams onto its antennas, for the slot that all senders share.

Inputs: K streams of symbols, one for each sensor; then the network's state, (Q, K + N), with a
column for each sensor and then for each of the destination's antennas.

Outputs: N antennas' symbols; then the state that the relay sees, (Q, 2K), with a column for each
sensor and then for each stream.

All are complex64. A state is a matrix of gains, row by row, scaled to noise of unit power.

Args:
    {frame_symbols}
    {shape}
    precoder: "align" makes stream j arrive along sensor j, and sends nothing where the channel
        cannot be inverted. "none" sends stream j from antenna j.
    alpha: 0 keeps the total power within N. From 1e-6 to 1e6 it lifts that limit, and fixes the
        ratio of a stream's power to its sensor's.
    {states})";

inline constexpr auto pnc_beamformer =
    R"(Make the relay's return slots, with unit power for each stream in each.

Inputs: K streams of symbols, one for each XOR; then the network's state, (Q, K + N), with a
column for each sensor and then for each of the destination's antennas.

Outputs: Q antennas' symbols, with `shape.return_slots` slots in a row per frame; for each of the
K sensors, the gain that it sees, `states` per frame; the state that the destination sees, (N, K).

All are complex64. A state is a matrix of gains, row by row, scaled to noise of unit power.

Args:
    frame_length: Symbols per input frame, and per slot. An output frame holds at most 16,000,000.
    {shape}
    downlink: "matched" beamforms to each sensor, and leaves the destination to equalise.
        "published" has the paper's weights.
    {states})";

inline constexpr auto pair_detector =
    R"(Soft-detect K pairs of BPSK streams, a sensor's and the destination's, on Q antennas.

Inputs: each antenna's complex64 symbols, with noise of unit power; then their complex64 gains,
(Q, 2K) row by row, with a column for each sensor and then for each of the destination's streams.

Outputs: for each pair, four float32 log-likelihoods per symbol, in the order of
`2 * destination_bit + sensor_bit`.

Args:
    frame_length: Symbols per frame, 1 to 4,000,000.
    {pairs}
    {states})";

inline constexpr auto mimo_demapper =
    R"(Separate BPSK streams that overlap on several antennas.

Inputs: each antenna's complex64 symbols, with noise of unit power; then their complex64 gains,
(antennas, streams) row by row.

Outputs: each stream's float32 LLRs, ln P(1)/P(0), one per symbol.

Args:
    frame_length: Symbols per frame, 1 to 4,000,000.
    streams: 1 to 16.
    antennas: 1 to 32.
    detector: "wl-mmse", "wl-zf" and "zf" are linear. "sphere" is nearly exact, and "ml" exact
        for up to 6 streams.
    {states})";

inline constexpr auto acnc_decoder =
    R"(Decode the XOR of two messages whose RA codewords overlapped in the air.

Input: float32 log-likelihoods from a `pair_detector`, `4 * code.n` per frame. NaN erases a symbol.

Output: the XOR's uint8 bits, `code.k` per frame.

Args:
    code: The `RaCode` of both senders.
    {xor_decoder}
    {iterations})";

inline constexpr auto pnc_decoder =
    R"(A `pair_detector` and an `acnc_decoder` for each pair in one block, so that they can iterate.

Inputs: each antenna's complex64 symbols, `code.n` per frame, with noise of unit power; then their
complex64 gains, (Q, 2K) row by row, with the sensors' columns and then the destination's.

Outputs: each pair's XOR as uint8 bits, `code.k` per frame.

Args:
    code: The `RaCode` of all senders.
    {pairs}
    {xor_decoder}
    iterations: The most per frame and pass, 1 to 10,000.
    detector_passes: 1 to 20. Each further one detects again with what the decoder has learnt,
        and needs "acnc" or "acnc3".
    {states})";

inline constexpr auto xor_forwarder =
    R"(Choose what a two-way relay broadcasts: the decoded XOR, its soft values, or nothing.

Inputs: the decoded XOR of two packets as uint8 bits, `code.k` per frame; then the float32 LLRs of
the XOR of their words, `code.n` per frame. "decode" has only the first, and "forward" the second.

Outputs: complex64 symbols of unit power, `code.n` per frame; and one float32 per frame, their
quality. That is the Es/N0 in dB that they are worth: 100 if decoded, and -100 if silent.

Args:
    code: The linear `Code` of both ends. Unless `mode` is "forward", its `k` is 96 or more.
    mode: "decode" sends the XOR if it passes the CRC, and is silent otherwise. "forward" sends
        its soft values. "auto" forwards what it cannot decode.
    mask: The XOR of the `code.k` bits that each end added to its packets, or empty.)";

inline constexpr auto xor_demapper =
    R"(Take an end's own word out of an `xor_forwarder`'s symbols, and add the direct link.

Inputs: the relay's complex64 symbols, and the complex64 gain of each; their float32 quality, one
per frame; the complex64 BPSK symbols that this end sent; and the direct link's float32 LLRs.

Output: float32 LLRs of the other end's word, ln P(1)/P(0), one per symbol.

Args:
    {frame_symbols})";

inline constexpr auto marc_combiner =
    R"(Decode both users, and encode the columns of those that decoded.

Inputs: each user's float32 LLRs, ln P(1)/P(0), `code.user_code(user).n` per frame.

Outputs: the parity's uint8 bits, `code.relay_n` per frame; and one float32 per frame, its mask.
That is 1 if the parity covers user 1, plus 2 if it covers user 2.

Args:
    code: A `marc.MarcCode`.
    check_crc: Whether a frame counts as decoded if it is a packet whose CRC holds, which needs
        96 bits or more. Otherwise each word must be more likely right than wrong.)";

inline constexpr auto marc_decoder =
    R"(Decode both users, going back and forth between the relay's columns and their words.

Inputs: each user's LLRs, `code.user_code(user).n` per frame; the relay's, `code.relay_n` per
frame; and the mask from its `marc_combiner`, one per frame. All are float32.

Outputs: each user's uint8 bits, `code.user_code(user).k` per frame. Optionally the float32 share
of words accepted after each iteration, `iterations` per frame.

Args:
    code: A `marc.MarcCode`.
    iterations: The most per frame, 1 to 1000.
    loop: "tuned" is the best, and "published" the paper's. "one-shot" is Viterbi and then
        Berlekamp-Massey.
    damping: As in `abp_decoder`; above 0, and at most 1. None is 0.2, or 0.3 as published.
    bcjr: The column decoder: "log-map", or "max-log", which is a little faster and worse.)";

inline constexpr auto network_decoder =
    R"(Decode each frame under the network code that its K sources say they sent.

Inputs: K streams of LLRs, ln P(1)/P(0), of the sources' own bits; K of their parities; and K of
the parities' masks, one per frame. All are float32. A mask is a whole number with bit i set if
the parity sums source i + 1.

Outputs: each source's uint8 bits, `frame_length` per frame.

Args:
    sources: K, 2 to 16.
    frame_length: LLRs per frame on each stream, 1 to 1,000,000.
    decoder: "ml" tries all 2^K words, and "osd" about K^2 / 2. "auto" is "ml" up to 10 sources.
    soft: Whether the outputs are float32 max-log LLRs instead, as for an outer decoder.)";

} // namespace gr::coopnet::docstring

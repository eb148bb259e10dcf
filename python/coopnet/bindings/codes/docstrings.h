// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto encoder =
    R"(Encode each frame with any code.

Input: uint8 bits, `code.k` per frame.

Output: uint8 bits, `code.n` per frame.

Args:
    code: A `Code`, built in or your own.
    {length_tag}

Example:
    >>> from gnuradio import blocks, coopnet, gr
    >>> code = coopnet.ConvCode(k=3, generators=(0o7, 0o5))
    >>> graph, word = gr.top_block(), blocks.vector_sink_b()
    >>> graph.connect(blocks.vector_source_b([1, 0, 0]), coopnet.encoder(code), word)
    >>> graph.run()
    >>> list(word.data())
    [1, 1, 1, 0, 1, 1, 0, 0, 0, 0])";

inline constexpr auto ra_decoder =
    R"(Decode a repeat-accumulate code by the sum-product algorithm.

Input: float32 LLRs, ln P(1)/P(0), `code.n` per frame. NaN is an erasure. Soft values of another
scale need an `llr_calibrator` first.

Outputs: uint8 bits, `code.k` per frame; optionally their float32 posterior LLRs.

Args:
    code: An `RaCode`.
    {iterations}
    {early_stop}
    {length_tag}
    precision: Bits of a message: 16, or 8, which is faster on many frames. None keeps the code's.

Example:
    >>> from gnuradio import blocks, coopnet, gr
    >>> code, bits = coopnet.RaCode(k=100), [1, 0, 0, 1] * 25
    >>> llr = 4.0 * code.encode(bits) - 2
    >>> llr[::40] *= -1  # some errors
    >>> graph, decoded = gr.top_block(), blocks.vector_sink_b()
    >>> graph.connect(blocks.vector_source_f(llr), coopnet.ra_decoder(code), decoded)
    >>> graph.run()
    >>> list(decoded.data()) == bits
    True)";

inline constexpr auto viterbi_decoder =
    R"(Find the most likely message of a convolutional code.

Input: float32 LLRs, ln P(1)/P(0) at any scale, `code.n` per frame. NaN is an erasure.

Output: uint8 bits, `code.k` per frame.

Args:
    code: A `ConvCode`.
    {length_tag}
    precision: Bits of a path's cost: 32, or 16, which is faster. None keeps the code's.)";

inline constexpr auto bcjr_decoder =
    R"(Decode a recursive convolutional code, with each bit's probability.

Input: float32 LLRs, ln P(1)/P(0), `code.n` per frame.

Outputs: uint8 bits, `code.k` per frame; optionally their float32 posterior LLRs.

Args:
    code: An `RscCode`.
    bcjr: "log-map" is exact, and "max-log" faster.
    {length_tag}
    precision: Bits of a path's metric: 32, or 16, which is faster and needs "max-log". None
        keeps the code's.)";

inline constexpr auto abp_decoder =
    R"(Soft-decode a Reed-Solomon or BCH code, by adaptive belief propagation.

Input: float32 LLRs, ln P(1)/P(0), `code.n` per word.

Outputs: uint8 bits, `code.k` per word. Optionally one float32 per word, the log of the odds that
it is right, or -inf if no codeword was found; and after that `code.n` float32 extrinsic LLRs.

Args:
    code: A `BchCode`, or the `binary` of a `ReedSolomon`.
    passes: The most per word, 0 to 1000. 0 is hard decoding.
    damping: The share of its extrinsic values that a pass adds; above 0, and at most 1.
    {length_tag})";

} // namespace gr::coopnet::docstring

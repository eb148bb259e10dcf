// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto mapper =
    R"(Turn bits into the symbols of any modulation.

Input: uint8 bits, `frame_length` per frame.

Output: complex64 symbols of unit mean power, one for each `modulation.bits_per_symbol` bits,
rounded up in each part of a frame.

Args:
    {mapping}
    {length_tag})";

inline constexpr auto demapper =
    R"(Give the soft value of each bit in a `mapper`'s symbols. Both need the same arguments.

Inputs: complex64 symbols with noise of unit power, and the complex64 gain of each. A gain of 0
erases its symbol.

Output: float32 LLRs, ln P(1)/P(0), `frame_length` per frame.

Args:
    {mapping}
    {length_tag}
    max_log: Whether only the nearest points count, which is faster but not exact.)";

inline constexpr auto bpsk_demapper =
    R"(Give the soft values of BPSK symbols.

Inputs: complex64 symbols, and the complex64 gain of each. A gain of 0, or NaN, is an erasure.

Output: a float32 LLR, ln P(1)/P(0), for each symbol.

Args:
    noise_power: N0, the variance of the complex noise, 1e-30 to 1e30. It is 1 after a `link`.
    symbol: What bit 1 is sent as; not 0. Bit 0 is its negative.)";

inline constexpr auto llr_calibrator =
    R"(Scale soft values into true LLRs, taking them to be bits in Gaussian noise.

Input: float32 values of any scale, above 0 for bit 1. 0 and NaN are erasures.

Output: a float32 LLR, ln P(1)/P(0), for each.

Args:
    frame_length: Values that share one factor, 1 to 16,000,000.
    window: How many recent values give the factor, 100 to 1,000,000. If the channel changes
        with each frame, make it `frame_length`.
    snr_db: The Es/N0 of a coded bit, -30 to 30 dB. None measures it, which is rough under
        -3 dB and impossible for hard decisions.)";

inline constexpr auto qpsk_mapper =
    R"(Turn bits into Gray QPSK. A pair's first bit is on the real axis, and 1 is positive.

Input: uint8 bits, `frame_length` per frame.

Output: complex64 symbols of unit power, half as many per frame, rounded up.

Args:
    {qpsk_frame}
    {length_tag})";

inline constexpr auto qpsk_demapper =
    R"(Give the soft values of a `qpsk_mapper`'s symbols.

Inputs: complex64 symbols with noise of unit power, and the complex64 gain of each.

Output: float32 LLRs, ln P(1)/P(0), `frame_length` per frame.

Args:
    {qpsk_frame}
    {length_tag})";

inline constexpr auto soft_combiner =
    R"(Give the soft value of the XOR of several streams' bits.

Inputs: streams of float32 LLRs, ln P(1)/P(0). NaN is an erasure, and infinity is certainty.

Output: one float32 LLR for each set of inputs. Two positive ones give a negative one.

Args:
    inputs: How many streams, 2 to 64.
    rule: "exact" needs true LLRs. "min" keeps the least magnitude, and works at any common
        scale. "hard" gives +1 or -1.)";

} // namespace gr::coopnet::docstring

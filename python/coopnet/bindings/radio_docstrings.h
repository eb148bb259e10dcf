// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto burst_layout =
    R"(The shape of the OFDM bursts in one slot. Sender and receiver need the same.

Args:
    symbols: In each stream's payload, 0 to 1,000,000.
    streams: Antennas that send at once, 1 to 32.
    disjoint: Whether each stream's payload has subcarriers of its own.
    version: Of the on-air format, 1 or 2. The arguments after this need 2.
    compact: Whether training and header are short, for strong links and up to 8 streams.
    field_bits: Of the header's `fields`, 0 to 256.
    varies: Whether a payload may have fewer symbols.)";

inline constexpr auto burst_header =
    R"(What a burst says of itself. Each number is cut to its width when it is sent.

Args:
    network: 0 to 63. Nodes ignore the bursts of another.
    sender: The number of the burst's slot, 0 to 63. 0 is the beacon.
    sequence: The number of the round, 0 to 4095.
    side: In version 1, a value of the scheme's, from -128 to under 128 in steps of 1/256.
    hops: How far the sender's timing is from the beacon's; up to 3, or 15 in version 2.
    ready: Whether files may start.
    finished: Whether the sender has sent all its files.
    version: Of the on-air format, 1 or 2.
    has_payload, symbols: Whether a payload follows, and its length. `BurstModulator` sets both.
    complete: In version 2, whether the nodes behind the sender have answered the roll call.
    fields: In version 2, the scheme's fields, as one number of the layout's `field_bits`.)";

inline constexpr auto stream_reception =
    R"(What was heard of one stream. Its arrays are complex64, scaled to noise of unit power.

Attributes:
    header: Its `BurstHeader`.
    snr: Es/N0, as a ratio.
    offset: The carrier offset, in cycles per sample.
    symbols, gains: The payload as received, and each symbol's gain. They are flat, one antenna
        after another, and empty without a payload.
    response: The gain of each subcarrier in the middle of the burst, flat likewise.
    lateness: In a slot that was expected, how late it came, in samples.
    level: The mean power of its head on the loudest antenna, where full scale is 1.
    clipped: The share of its samples at full scale, on the antenna that has the most.)";

inline constexpr auto received_burst =
    R"(The bursts of one slot.

Attributes:
    start: The number of the first sample.
    streams: A `StreamReception` for each stream, or None if its header was not heard.)";

inline constexpr auto known_sender =
    R"(What a `BurstReceiver` expects in one slot.

Args:
    layout: The slot's `BurstLayout`.
    wanted: Whether payloads are read. If not, only headers are reported.)";

inline constexpr auto burst_modulator =
    R"(Makes the samples of bursts.

Args:
    backoff_db: Their mean power below full scale, 0 to 60 dB. Peaks are limited to full scale.)";

inline constexpr auto modulate =
    R"(Makes one stream's burst.

Args:
    layout: The slot's `BurstLayout`.
    header: A `BurstHeader`.
    payload: `layout.symbols` symbols of unit mean power, or fewer if its length varies. None
        sends only training and header.
    stream: Which of the layout's, from 0.
    offset: A carrier offset to send with, in cycles per sample.
    stretch: How much longer each sample is made to last, as a share.
    weights: A complex factor for each of the `BurstLayout.columns` subcarriers, or None.

Returns:
    A 1-D array of complex64 samples.)";

inline constexpr auto burst_demodulator =
    R"(Reads bursts whose place is known, as those of senders that share a slot.

Args:
    carrier: The carrier frequency over the sample rate, by which a carrier offset gives the
        drift of the sender's clock. 0 ignores drift.)";

inline constexpr auto demodulate =
    R"(Reads each stream of one slot.

Args:
    layout: The slot's `BurstLayout`.
    samples: Complex (antennas, samples), with 64 or more to spare on each side of the slot.
    start: The index of the slot's first sample.
    offset: The carrier offset, -0.5 to 0.5 cycles per sample.

Returns:
    A `StreamReception` for each stream, or None if its header was not heard.)";

inline constexpr auto burst_receiver =
    R"(Finds lone bursts in a stream of samples, and shared slots that it is told to `expect`.

Args:
    network: Its number, 0 to 63. Bursts of other networks or senders give only their header.
    senders: A `KnownSender` by the number of each slot.
    max_offset: The largest carrier offset to search, 0 to 0.06 cycles per sample.
    carrier: The carrier frequency over the sample rate, as for `BurstDemodulator`.
    antennas: 1 to 32.)";

inline constexpr auto receive =
    R"(Takes the next samples of the stream.

Args:
    samples: Complex (antennas, samples), or 1-D for one antenna.

Returns:
    A `ReceivedBurst` for each slot that they complete.)";

inline constexpr auto expect =
    R"(Makes `receive` read a shared slot.

Args:
    sender: The number of the slot, among the wanted `senders`.
    start: The number of its first sample, to within 300. It may be up to 32,768 samples past.
    offset: Its carrier offset, -0.5 to 0.5 cycles per sample.)";

inline constexpr auto skip =
    R"(Spares the search some samples, as while its own radio sends.

Args:
    start, end: The numbers of the samples between which it does not search.)";

inline constexpr auto restart =
    R"(Forgets all samples.

Args:
    position: The number to give the next one.)";

} // namespace gr::coopnet::docstring

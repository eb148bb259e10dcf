// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto packetiser =
    R"(Cut a stream of bytes into packets, each with a sequence number, a length and a CRC-32.

Input: uint8 bytes, `payload_bytes` per frame. When they end, what is left goes in a packet with
an end mark.

Output: uint8 bits, `k` per frame.

Args:
    k: Bits per packet, 96 to 1,000,000. Header and CRC take 88.
    min_frames: Idle packets follow the end until so many frames have been sent. With None
        they follow until every sender of the network has ended.
    file_number: 0 to 255. A receiver begins a new file when this changes.
    {length_tag})";

inline constexpr auto depacketiser =
    R"(Pass on the payload of each of a `packetiser`'s packets whose CRC holds.

Input: uint8 bits, `k` per frame.

Output: the uint8 bytes that arrived, in order. `status` tells what is missing.

Args:
    k: Bits per packet, 96 to 1,000,000, as in the `packetiser`.
    {length_tag})";

inline constexpr auto depacketiser_status =
    R"(What has become of the file so far.

Returns:
    An object with these attributes.

    - `complete`, whether the whole file has arrived, and `ended`, whether its end has.
    - `delivered_frames` and `delivered_bytes`.
    - `lost_frames`, known to be missing because a later one arrived, and `gaps`, their first
      100,000 runs as (first, last). Frames are numbered from 0.
    - `stray_frames`, sound packets that cannot belong to this file.
    - `earlier_bytes`, delivered of files before this one.)";

inline constexpr auto error_meter =
    R"(Count frame and bit errors. `counts` gives the totals.

Inputs: the uint8 bits sent, and those received, `frame_length` of each per frame.

Outputs: optionally the frame error rate, and after that the bit error rate; each is one float32
per frame.

Args:
    frame_length: Bits per frame, 1 to 16,000,000.
    window: The outputs cover so many recent frames, up to 1,000,000. 0 covers all.
    max_frame_errors: The stream ends at so many frame errors. 0 sets no limit.

Example:
    >>> from gnuradio import blocks, coopnet, gr
    >>> graph, meter = gr.top_block(), coopnet.error_meter(frame_length=4)
    >>> graph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 1, 0, 0]), (meter, 0))
    >>> graph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 0, 1, 0]), (meter, 1))
    >>> graph.run()
    >>> counts = meter.counts()
    >>> counts.frames, counts.frame_errors, counts.bits, counts.bit_errors
    (2, 1, 8, 2))";

inline constexpr auto error_meter_counts =
    R"(The totals since the flowgraph started.

Returns:
    An object with the attributes `frames`, `frame_errors`, `bits` and `bit_errors`.)";

inline constexpr auto xor_frames =
    R"(Give the XOR of a frame from each input, and of a fixed mask.

Inputs: streams of uint8 bits, `len(mask)` per frame.

Output: uint8 bits, as many per frame.

Args:
    mask: A frame of 0s and 1s, 1 to 16,000,000 of them.
    inputs: How many streams, 1 to 16.
    keep_empty: Whether zeros on the first input, which mark an empty slot, give zeros.)";

} // namespace gr::coopnet::docstring

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto push =
    R"(For subclasses: queues items on an output.

Args:
    port: The output, from 0.
    items: An array whose bytes are whole items of that output.)";

inline constexpr auto push_float =
    R"(For subclasses: queues one item on a float32 output.

Args:
    port: The output, from 0.
    value: The item.)";

inline constexpr auto queued =
    R"(For subclasses: counts an output's items.

Args:
    port: The output, from 0.

Returns:
    All that were queued on it since the flowgraph started.)";

inline constexpr auto tag_time =
    R"(For subclasses: tags an item of output 0 with a radio's time, as UHD does.

Args:
    key: Of the tag, such as "rx_time".
    item: Its number in the stream, from 0.
    time: The radio's, in samples.
    sample_rate: In samples per second.)";

inline constexpr auto tag_burst =
    R"(For subclasses: tags the next items of output 0 as a burst for a USRP Sink.

Args:
    length: The items of the burst.
    time: When to send it, in samples of the radio's time.
    sample_rate: In samples per second.)";

inline constexpr auto await_frames =
    R"(For subclasses: makes the flowgraph call `step` whenever these inputs have whole frames.

Args:
    ports: A list of inputs, from 0.)";

inline constexpr auto has_frame =
    R"(For subclasses, within `step`: reads what an input's frame lacks.

Args:
    port: The input, from 0.

Returns:
    Whether the frame is whole.)";

inline constexpr auto take_frame =
    R"(For subclasses, within `step`: takes an input's frame, which must be whole.

Args:
    port: The input, from 0.
    dtype: The `numpy.dtype` of its items.

Returns:
    The frame, as a 1-D array.)";

} // namespace gr::coopnet::docstring

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto link =
    R"(A simulated radio link, y = h x + w, with noise w of unit power.

Input: complex64 symbols x of unit mean power, `frame_length` per frame.

Outputs: as many symbols y, and optionally the gain h of each; both complex64. A symbol's Es/N0
is `abs(h)**2`.

Args:
    {frame_symbols}
    snr_db: The mean Es/N0 in dB. It is limited to -100 to 100, and 100 adds no noise.
    {channel}
    {noise_seed}
    fades: Equal runs of a frame that fade independently, 1 to `frame_length`.
    {coherence}
        If `channel` has a Doppler shift, this and `fades` must be 1.
    lead: Frame i meets the fade and noise of frame i + `lead`; 0 or more.
    pilots: h is an estimate from so many, with an error of power 1 / `pilots`. 0 is exact.

Example:
    >>> import numpy as np
    >>> from gnuradio import blocks, coopnet, gr
    >>> graph, y, h = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_c()
    >>> link = coopnet.link(frame_length=5000, snr_db=20, seed=1)
    >>> graph.connect(blocks.vector_source_c([1] * 5000), link, y)
    >>> graph.connect((link, 1), h)
    >>> graph.run()
    >>> h.data()[0], round(float(np.var(y.data())), 1)  # the gain, and the noise's power
    ((10+0j), 1.0))";

inline constexpr auto link_set_snr_db =
    R"(Changes the mean Es/N0, even while the flowgraph runs.

Args:
    snr_db: In dB. It is limited to -100 to 100.)";

inline constexpr auto mimo_channel =
    R"(A source of channel matrices, for a `mimo_link` and the nodes that may know them.

Output: a (rows, columns) matrix of complex64 gains per frame, row by row, scaled to noise of
unit power.

Args:
    rows: The antennas at the hub, such as a relay; 1 to 32.
    snr_db: A mean Es/N0 in dB for each column, that is, for each of the 1 to 48 antennas of
        the other nodes. Each is limited to -100 to 100.
    {channel}
    seed: Fixes the fades; 0 or more.
    matrix: For "awgn", the gains before the SNRs, as a flat list, row by row. Empty gives a
        well-conditioned matrix of unit magnitudes.
    {coherence}
    conversations: Frames go in turn to so many channels that fade independently, 1 to
        1,000,000. `coherence` counts the frames of one.)";

inline constexpr auto mimo_channel_set_snr_db =
    R"(Changes the mean Es/N0 of the columns, even while the flowgraph runs.

Args:
    snr_db: One for each column, in dB. Each is limited to -100 to 100.)";

inline constexpr auto mimo_link =
    R"(A simulated link between several antennas, y = H x + w, with noise of unit power on each.

Inputs: each column's symbols x, `frame_length` per frame; then H from a `mimo_channel`,
`rows * columns` gains per frame. All are complex64.

Outputs: each row's complex64 symbols y, `frame_length` per frame.

Args:
    {frame_symbols}
    rows: Of H, 1 to 32.
    columns: Of H, 1 to 48.
    {noise_seed}
    slots: Unless it is empty, the rows send and the columns receive, through the transpose of
        H. An input frame then holds `max(slots) + 1` slots of `frame_length` symbols, and this
        lists the slot that each column hears, from 0 to 16.)";

} // namespace gr::coopnet::docstring

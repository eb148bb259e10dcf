// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::coopnet::docstring {

inline constexpr auto set_length_tag =
    R"(Chooses the tags whose value the block rewrites. Call it before the flowgraph starts.

Args:
    key: Of the tags that give a packet's length; "packet_len" at first. "" means none.)";

} // namespace gr::coopnet::docstring

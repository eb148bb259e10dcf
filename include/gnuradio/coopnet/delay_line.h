// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/frame_block.h>

#include <utility>

namespace gr::coopnet {

/// A sink, and a source that gives `delay` frames of zeros and then what the sink took.
///
/// No stream joins the two, so they can close a loop, which GNU Radio would refuse. The source
/// waits for the sink, and ends after it.
std::pair<std::shared_ptr<frame_block>, std::shared_ptr<frame_block>>
make_delay_line(frame_port stream, size_t delay);

} // namespace gr::coopnet

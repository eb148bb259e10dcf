// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/packetiser.h>

namespace gr::coopnet {

/// The other packetisers whose packets meet this one's anywhere in a running flowgraph.
std::vector<std::weak_ptr<packetiser>> fellow_senders(packetiser& own);

} // namespace gr::coopnet

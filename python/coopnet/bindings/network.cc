// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/delay_line.h>

namespace gr::coopnet {

void bind_network(py::module& module)
{
    module.def("delay_line", [](size_t item_size, size_t frame_length, size_t delay) {
        return make_delay_line({item_size, frame_length}, delay);
    });
}

} // namespace gr::coopnet

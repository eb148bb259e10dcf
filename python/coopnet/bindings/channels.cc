// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/link.h>
#include <gnuradio/coopnet/mimo_link.h>

namespace gr::coopnet {

void bind_channels(py::module& module)
{
    block_class<link>(module, "link",
                      "y = h x + w, with noise of unit power. In: x. Out: y and optionally h.")
        .def(constructor<link, int64_t, double, std::string, std::optional<int64_t>, int64_t,
                         int64_t, int64_t>(),
             arg("frame_length"), arg("snr_db"), arg("channel") = "awgn", arg("seed") = py::none(),
             arg("fades") = 1, arg("coherence") = 1, arg("lead") = 0)
        .def("snr_db", &link::snr_db)
        .def("set_snr_db", &link::set_snr_db, arg("snr_db"));

    block_class<mimo_channel>(module, "mimo_channel", "A channel matrix per frame, row by row.")
        .def(constructor<mimo_channel, int64_t, std::vector<double>, std::string, int64_t,
                         std::vector<Gain>>(),
             arg("rows"), arg("snr_db"), arg("channel") = "awgn", arg("seed") = 0,
             arg("matrix") = std::vector<Gain>())
        .def("set_snr_db", &mimo_channel::set_snr_db, arg("snr_db"));

    block_class<mimo_link>(module, "mimo_link", "y = H x + w. In: each x, then H. Out: each y.")
        .def(constructor<mimo_link, int64_t, int64_t, int64_t, std::optional<int64_t>,
                         std::vector<int64_t>>(),
             arg("frame_length"), arg("rows"), arg("columns"), arg("seed") = py::none(),
             arg("slots") = std::vector<int64_t>());
}

} // namespace gr::coopnet

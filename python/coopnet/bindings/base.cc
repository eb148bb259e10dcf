// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

void bind_base(py::module& module)
{
    py::class_<frame_block, gr::block, gr::basic_block, std::shared_ptr<frame_block>>(
        module, "frame_block", "The base of every block: it works on whole frames.")
        .def("faults", &frame_block::faults,
             "How often each kind of fault has happened since the flowgraph started.")
        .def("set_length_tag", &frame_block::set_length_tag, arg("key"),
             "Before the flowgraph starts: the `key` of the tags that give a packet's length, "
             "which the block rewrites. It is 'packet_len' at first, and '' means none.")
        .def("_name_sender", &frame_block::name_sender)
        .def("_check_senders", &frame_block::check_senders, arg("own") = py::none());
}

} // namespace gr::coopnet

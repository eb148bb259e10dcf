// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "callback.h"
#include "schemes/docstrings.h"

#include <gnuradio/coopnet/soft_nc.h>

namespace gr::coopnet {

void bind_soft_nc(py::module& module)
{
    documented_block<xor_forwarder>(module, "xor_forwarder", docstring::xor_forwarder)
        .def(py::init([](const py::object& given, const std::string& mode,
                         const std::vector<uint8_t>& mask) {
                 return std::make_shared<xor_forwarder>(code_of(given), mode, mask);
             }),
             arg("code"), arg("mode") = "auto", arg("mask") = std::vector<uint8_t>());

    documented_block<xor_demapper>(module, "xor_demapper", docstring::xor_demapper)
        .def(constructor<xor_demapper, int64_t>(), arg("frame_length"));
}

} // namespace gr::coopnet

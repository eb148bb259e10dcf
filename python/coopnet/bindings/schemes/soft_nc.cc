// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "callback.h"

#include <gnuradio/coopnet/soft_nc.h>

namespace gr::coopnet {

void bind_soft_nc(py::module& module)
{
    block_class<xor_forwarder>(module, "xor_forwarder",
                               "A decoded XOR, its LLRs or both in; symbols and their quality out.")
        .def(py::init([](const py::object& given, const std::string& mode,
                         const std::vector<uint8_t>& mask) {
                 return std::make_shared<xor_forwarder>(code_of(given), mode, mask);
             }),
             arg("code"), arg("mode") = "auto", arg("mask") = std::vector<uint8_t>());

    block_class<xor_demapper>(
        module, "xor_demapper",
        "A relay's symbols, gains and quality, our own symbols and the direct LLRs in; LLRs out.")
        .def(constructor<xor_demapper, int64_t>(), arg("frame_length"));
}

} // namespace gr::coopnet

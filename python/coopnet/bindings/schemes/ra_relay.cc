// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "schemes/docstrings.h"

#include <gnuradio/coopnet/kernels/ra_relay_decode.h>
#include <gnuradio/coopnet/ra_relay_decoder.h>
#include <gnuradio/coopnet/relay_slicer.h>

namespace gr::coopnet {

void bind_ra_relay(py::module& module)
{
    using RaCodePtr = std::shared_ptr<RaCode>;
    documented_block<ra_relay_decoder>(module, "ra_relay_decoder", docstring::ra_relay_decoder)
        .def(tagged_constructor<ra_relay_decoder, RaCodePtr, RaCodePtr, std::string, int64_t,
                                bool>(),
             code("source_code"), code("relay_code"), arg("decoder") = "parallel",
             arg("iterations") = 50, arg("early_stop") = true, length_tag());

    documented_block<relay_slicer>(module, "relay_slicer", docstring::relay_slicer)
        .def(tagged_constructor<relay_slicer, int64_t, int64_t>(), arg("frame_length"), arg("kept"),
             length_tag());

    module.def("require_relay_fits", &require_relay_fits, py::arg("source_code"),
               py::arg("relay_code"));
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/coopnet/kernels/simd.h>

PYBIND11_MODULE(_native, module)
{
    // These register the base classes of our blocks and adapters.
    pybind11::module::import("gnuradio.gr");
    pybind11::module::import("gnuradio.fec");

    module.attr("__version__") = COOPNET_VERSION;
    module.attr("pybind11_version") =
        pybind11::make_tuple(PYBIND11_VERSION_MAJOR, PYBIND11_VERSION_MINOR);
    module.def("simd_target", &gr::coopnet::simd_target,
               "The instruction set that the kernels use, such as 'avx2'.");
    gr::coopnet::bind_base(module);
    gr::coopnet::bind_code(module);
    gr::coopnet::bind_ra_code(module);
    gr::coopnet::bind_conv_code(module);
    gr::coopnet::bind_rsc_code(module);
    gr::coopnet::bind_algebraic_codes(module);
    gr::coopnet::bind_modulation(module);
    gr::coopnet::bind_channels(module);
    gr::coopnet::bind_packets(module);
    gr::coopnet::bind_network(module);
    gr::coopnet::bind_simulation(module);
    gr::coopnet::bind_radio(module);
    gr::coopnet::bind_radio_blocks(module);
    gr::coopnet::bind_ra_relay(module);
    gr::coopnet::bind_pnc(module);
    gr::coopnet::bind_soft_nc(module);
    gr::coopnet::bind_marc(module);
    gr::coopnet::bind_multi_source(module);
}

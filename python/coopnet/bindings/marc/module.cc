// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts.h"

PYBIND11_MODULE(_marc, module)
{
    pybind11::module::import("gnuradio.coopnet._native"); // registers the base classes
    gr::coopnet::bind_algebraic_codes(module);
    gr::coopnet::bind_rsc_code(module);
    gr::coopnet::bind_marc(module);
}

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "block_bindings.h"

namespace gr::coopnet {

void bind_algebraic_codes(py::module& module);
void bind_rsc_code(py::module& module);
void bind_marc(py::module& module);

} // namespace gr::coopnet

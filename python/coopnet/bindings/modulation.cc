// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/bpsk_demapper.h>
#include <gnuradio/coopnet/llr_calibrator.h>
#include <gnuradio/coopnet/qpsk.h>
#include <gnuradio/coopnet/soft_nc.h>

namespace gr::coopnet {

void bind_modulation(py::module& module)
{
    block_class<bpsk_demapper>(module, "bpsk_demapper", "Symbols and their gains in; LLRs out.")
        .def(constructor<bpsk_demapper, double, gr_complex>(), arg("noise_power") = 1.0,
             arg("symbol") = gr_complex(1));

    block_class<llr_calibrator>(
        module, "llr_calibrator",
        "Soft values of any scale in; LLRs out.\n\n"
        "Each frame of `frame_length` values is scaled by what the last `window` values show. "
        "`snr_db` is the Es/N0 of a coded bit, if that is known.")
        .def(constructor<llr_calibrator, int64_t, int64_t, std::optional<double>>(),
             arg("frame_length"), arg("window") = 20'000, arg("snr_db") = py::none())
        .def("scale", &llr_calibrator::scale, "The factor of the latest frame.");

    block_class<qpsk_mapper>(module, "qpsk_mapper", "Bits in; Gray QPSK of unit power out.")
        .def(tagged_constructor<qpsk_mapper, int64_t>(), arg("frame_length") = 2, length_tag());
    block_class<qpsk_demapper>(module, "qpsk_demapper", "Symbols and their gains in; LLRs out.")
        .def(tagged_constructor<qpsk_demapper, int64_t>(), arg("frame_length") = 2, length_tag());

    block_class<soft_combiner>(module, "soft_combiner",
                               "Streams of LLRs in; the LLRs of their bits' XOR out.")
        .def(constructor<soft_combiner, int64_t, std::string>(), arg("inputs") = 2,
             arg("rule") = "exact");
}

} // namespace gr::coopnet

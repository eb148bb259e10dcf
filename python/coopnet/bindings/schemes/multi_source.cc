// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "schemes/docstrings.h"

#include <gnuradio/coopnet/network_decoder.h>
#include <gnuradio/coopnet/parity_former.h>

namespace gr::coopnet {
namespace {

/// From a row of soft values for each of the 2K positions, to a row for each source.
Frames<float> network_posteriors(const std::vector<SourceSet>& parities, const Frames<float>& llr,
                                 const std::string& method)
{
    const size_t sources = parities.size();
    const NetworkDecoder decoder(static_cast<int64_t>(sources), method);
    require(llr.ndim() == 2 && static_cast<size_t>(llr.shape(0)) == 2 * sources,
            "expected an array of shape (", 2 * sources, ", symbols)");
    const size_t symbols = llr.shape(1);
    return filled_frames<float>(sources, symbols, [&](float* posteriors) {
        std::vector<const float*> in;
        std::vector<float*> out;
        for (size_t row = 0; row < 2 * sources; ++row) {
            in.push_back(llr.data() + row * symbols);
        }
        for (size_t row = 0; row < sources; ++row) {
            out.push_back(posteriors + row * symbols);
        }
        decoder.decode(parities, in, symbols, out);
    });
}

} // namespace

void bind_multi_source(py::module& module)
{
    module.attr("min_sources") = min_sources;
    module.attr("max_sources") = max_sources;
    module.def("network_decode", &network_posteriors);
    module.def("nearest_sum", [](SourceSet wanted, const std::vector<SourceSet>& known) {
        return nearest_sum(wanted, known).sources;
    });

    py::class_<source_role>(module, "source_role")
        .def(py::init<int64_t, SourceSet, SourceSet, std::vector<SourceSet>, bool, bool>());

    block_class<parity_former>(module, "parity_former")
        .def(constructor<parity_former, source_role, int64_t, std::optional<int64_t>>());

    documented_block<network_decoder>(module, "network_decoder", docstring::network_decoder)
        .def(constructor<network_decoder, int64_t, int64_t, std::string, bool>(), arg("sources"),
             arg("frame_length"), arg("decoder") = "auto", arg("soft") = false);
}

} // namespace gr::coopnet

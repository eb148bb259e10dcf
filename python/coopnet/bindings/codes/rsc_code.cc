// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "codes/docstrings.h"

#include <gnuradio/coopnet/bcjr_decoder.h>
#include <gnuradio/coopnet/fecapi.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> bcjr_bits(const RscCode& code, const Frames<float>& llr, const std::string& name)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* bits) {
        bcjr_decode(code, bcjr_named(name), llr.data(), frames, bits, nullptr);
    });
}

Frames<float> bcjr_posteriors(const RscCode& code, const Frames<float>& llr,
                              const std::string& name)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<float>(frames, code.k(), [&](float* posteriors) {
        bcjr_decode(code, bcjr_named(name), llr.data(), frames, nullptr, posteriors);
    });
}

auto bcjr_fec_decoder(const std::shared_ptr<RscCode>& code, const std::string& name,
                      FecOptions options)
{
    const auto decode = [algorithm = bcjr_named(name)](const Code& own, const float* llr,
                                                       size_t frames, uint8_t* bits) {
        bcjr_decode(dynamic_cast<const RscCode&>(own), algorithm, llr, frames, bits, nullptr);
    };
    return make_fec_decoder(code, decode, options);
}

} // namespace

void bind_rsc_code(py::module& module)
{
    py::class_<RscCode, Code, std::shared_ptr<RscCode>>(module, "RscCode")
        .def(py::init<int64_t, const std::vector<int64_t>&, const std::string&,
                      const std::string&>())
        .def_property_readonly("precision", &RscCode::precision, "The bits of a path's metric.")
        .def("_set_precision", &RscCode::set_precision)
        .def("_at", &at_precision<RscCode>)
        .def("_decode", &bcjr_bits)
        .def("_decode_soft", &bcjr_posteriors)
        .def("_fec_decoder", &bcjr_fec_decoder);

    documented_block<bcjr_decoder>(module, "bcjr_decoder", docstring::bcjr_decoder)
        .def(decoder_constructor<bcjr_decoder, RscCode, std::string>(), code("code"),
             arg("bcjr") = "log-map", length_tag(), precision());
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "codes/docstrings.h"

#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/ra_decoder.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> ra_bits(const RaCode& code, const Frames<float>& llr, Iterations iterations)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* bits) {
        ra_decode(code, llr.data(), frames, iterations, {bits, nullptr});
    });
}

Frames<float> ra_posteriors(const RaCode& code, const Frames<float>& llr, Iterations iterations)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<float>(frames, code.k(), [&](float* posteriors) {
        ra_decode(code, llr.data(), frames, iterations, {nullptr, posteriors});
    });
}

Frames<float> ra_reference(const RaCode& code, const Frames<float>& llr, Iterations iterations)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<float>(frames, code.k(), [&](float* posteriors) {
        ra_decode_reference(code, llr.data(), frames, iterations.limit, posteriors);
    });
}

auto ra_fec_decoder(const std::shared_ptr<RaCode>& code, Iterations iterations, FecOptions options)
{
    const auto decode = [iterations](const Code& own, const float* llr, size_t frames,
                                     uint8_t* bits) {
        ra_decode(dynamic_cast<const RaCode&>(own), llr, frames, iterations, {bits, nullptr});
    };
    return make_fec_decoder(code, decode, options);
}

py::array_t<uint32_t> as_indices(const std::vector<uint32_t>& values)
{
    return py::array_t<uint32_t>(static_cast<py::ssize_t>(values.size()), values.data());
}

} // namespace

void bind_ra_code(py::module& module)
{
    py::class_<RaCode, Code, std::shared_ptr<RaCode>>(module, "RaCode")
        .def(py::init<int64_t, int64_t, bool, std::optional<double>, int64_t, const std::string&,
                      const std::string&>())
        .def_property_readonly("repeat", &RaCode::repeat, "Copies of each information bit.")
        .def_property_readonly("systematic", &RaCode::systematic,
                               "Whether the word starts with the information bits.")
        .def_property_readonly(
            "step_bits", [](const RaCode& code) { return as_indices(code.step_bits()); },
            "The interleaver, as the information bit that enters the accumulator at each step.")
        .def_property_readonly(
            "sent_steps", [](const RaCode& code) { return as_indices(code.sent_steps()); },
            "The accumulator steps whose sum survives puncturing, ascending.")
        .def_property_readonly("precision", &RaCode::precision, "The bits of a decoder's message.")
        .def("_set_precision", &RaCode::set_precision)
        .def("_at", &at_precision<RaCode>)
        .def("_decode", &ra_bits)
        .def("_decode_soft", &ra_posteriors)
        .def("_decode_reference", &ra_reference)
        .def("_fec_decoder", &ra_fec_decoder);

    documented_block<ra_decoder>(module, "ra_decoder", docstring::ra_decoder)
        .def(decoder_constructor<ra_decoder, RaCode, int64_t, bool>(), code("code"),
             arg("iterations") = 50, arg("early_stop") = true, length_tag(), precision());
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/ra_relay_decode.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> encode(const Code& code, const Frames<uint8_t>& bits)
{
    const size_t frames = count_frames(bits, code.k());
    return filled_frames<uint8_t>(frames, code.n(),
                                  [&](uint8_t* words) { code.encode(bits.data(), frames, words); });
}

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

fec::generic_decoder::sptr ra_fec_decoder(const std::shared_ptr<RaCode>& code,
                                          Iterations iterations)
{
    return make_fec_decoder(*code, [code, iterations](const float* llr, uint8_t* bits) {
        ra_decode(*code, llr, 1, iterations, {bits, nullptr});
    });
}

py::array_t<uint32_t> as_array(const std::vector<uint32_t>& values)
{
    return py::array_t<uint32_t>(static_cast<py::ssize_t>(values.size()), values.data());
}

} // namespace

void bind_codes(py::module& module)
{
    py::class_<Iterations>(module, "Iterations").def(py::init<int64_t, bool>());

    py::class_<Code, std::shared_ptr<Code>>(module, "Code")
        .def_property_readonly("k", &Code::k, "Information bits per frame.")
        .def_property_readonly("n", &Code::n, "Sent bits per frame.")
        .def("_encode", &encode)
        .def(
            "fec_encoder", [](const std::shared_ptr<Code>& code) { return make_fec_encoder(code); },
            "A new encoder object for one of gr-fec's blocks.");

    py::class_<RaCode, Code, std::shared_ptr<RaCode>>(module, "RaCode")
        .def(py::init<int64_t, int64_t, bool, std::optional<double>, int64_t, const std::string&,
                      const std::string&>())
        .def_property_readonly("repeat", &RaCode::repeat, "Copies of each information bit.")
        .def_property_readonly("systematic", &RaCode::systematic,
                               "Whether the word starts with the information bits.")
        .def_property_readonly(
            "step_bits", [](const RaCode& code) { return as_array(code.step_bits()); },
            "The interleaver: the information bit that enters the accumulator at each step.")
        .def_property_readonly(
            "sent_steps", [](const RaCode& code) { return as_array(code.sent_steps()); },
            "The accumulator steps whose sum survives puncturing, ascending.")
        .def("_decode", &ra_bits)
        .def("_decode_soft", &ra_posteriors)
        .def("_decode_reference", &ra_reference)
        .def("_fec_decoder", &ra_fec_decoder);

    module.def("require_relay_fits", &require_relay_fits, py::arg("source_code"),
               py::arg("relay_code"));
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/llr_scale.h>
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

auto ra_fec_decoder(const std::shared_ptr<RaCode>& code, Iterations iterations, FecOptions options)
{
    const auto decode = [iterations](const Code& own, const float* llr, size_t frames,
                                     uint8_t* bits) {
        ra_decode(dynamic_cast<const RaCode&>(own), llr, frames, iterations, {bits, nullptr});
    };
    return make_fec_decoder(code, decode, options);
}

const char* doubt_llrs(const Code& code, const Frames<float>& llr, const Frames<uint8_t>& bits)
{
    const size_t frames = count_frames(llr, code.n());
    require(count_frames(bits, code.k()) == frames, "both must have as many frames");
    return LlrCheck().inspect(code, llr.data(), bits.data(), frames);
}

template <class Adapter, class Interface>
void bind_adapter(py::module& module, const char* name)
{
    py::class_<Adapter, Interface, std::shared_ptr<Adapter>>(module, name,
                                                             py::multiple_inheritance())
        .def(
            "rate", [](const Adapter& adapter) { return adapter.frame_rate(); },
            "Output items per input item, in whole frames.")
        .def(
            "faults", [](const Adapter& adapter) { return adapter.faults(); },
            "How often each kind of fault has happened.");
}

py::array_t<uint32_t> as_array(const std::vector<uint32_t>& values)
{
    return py::array_t<uint32_t>(static_cast<py::ssize_t>(values.size()), values.data());
}

} // namespace

void bind_codes(py::module& module)
{
    py::class_<Iterations>(module, "Iterations").def(py::init<int64_t, bool>());
    py::class_<FecOptions>(module, "FecOptions").def(py::init<bool, bool, bool>());
    bind_adapter<FecEncoder, fec::generic_encoder>(module, "FecEncoder");
    bind_adapter<FecDecoder, fec::generic_decoder>(module, "FecDecoder");

    py::class_<Code, std::shared_ptr<Code>>(module, "Code")
        .def_property_readonly("k", &Code::k, "Information bits per frame.")
        .def_property_readonly("n", &Code::n, "Sent bits per frame.")
        .def("_encode", &encode)
        .def("_doubt_llrs", &doubt_llrs)
        .def(
            "fec_encoder",
            [](const std::shared_ptr<Code>& code, bool pad) {
                return make_fec_encoder(code, {pad});
            },
            py::arg("pad") = false,
            "A new encoder object for one of gr-fec's blocks. With `pad`, zeros fill each word to "
            "whole bytes, as packed output needs.");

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

// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/encoder.h>
#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/iterations.h>
#include <gnuradio/coopnet/kernels/llr_scale.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> encode(const Code& code, const Frames<uint8_t>& bits)
{
    const size_t frames = count_frames(bits, code.k());
    return filled_frames<uint8_t>(frames, code.n(),
                                  [&](uint8_t* words) { code.encode(bits.data(), frames, words); });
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

/// Runs any of gr-fec's decoder objects that takes bytes, with no flowgraph.
Frames<uint8_t> call_fec_decoder(fec::generic_decoder& decoder, Frames<uint8_t>& soft)
{
    require(decoder.get_input_item_size() == 1, "the decoder must take bytes");
    const size_t length = decoder.get_input_size() + decoder.get_history();
    const size_t frames = count_frames(soft, length);
    const size_t k = decoder.get_output_size();
    uint8_t* in = soft.mutable_data();
    return filled_frames<uint8_t>(frames, k, [&](uint8_t* bits) {
        for (size_t frame = 0; frame < frames; ++frame) {
            decoder.generic_work(in + frame * length, bits + frame * k);
        }
    });
}

} // namespace

void bind_code(py::module& module)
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

    module.def("call_fec_decoder", &call_fec_decoder);

    block_class<encoder>(module, "encoder", "Encode with any code: k bits in, n bits out.")
        .def(tagged_constructor<encoder, std::shared_ptr<Code>>(), code("code"), length_tag());
}

} // namespace gr::coopnet

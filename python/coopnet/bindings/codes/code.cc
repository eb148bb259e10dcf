// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "callback.h"
#include "codes/docstrings.h"

#include <gnuradio/coopnet/encoder.h>
#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/iterations.h>
#include <gnuradio/coopnet/kernels/llr_scale.h>

namespace gr::coopnet {
namespace {

/// Its function gets a view of the bits, and one of the words to fill.
class PythonCode : public Code
{
public:
    PythonCode(size_t k, size_t n, py::function encode)
        : d_k(k), d_n(n), d_encode(std::move(encode))
    {
    }

    size_t k() const override { return d_k; }
    size_t n() const override { return d_n; }

    void encode(const uint8_t* bits, size_t frames, uint8_t* words) const override
    {
        d_encode.with([&](const py::function& function) {
            function(view_of<uint8_t>(bits, frames, d_k), view_of<uint8_t>(words, frames, d_n));
        });
    }

private:
    size_t d_k;
    size_t d_n;
    Callback d_encode;
};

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

/// Runs one of gr-fec's objects on frames of its own format, seen as bytes.
template <class Coder>
Frames<uint8_t> run_fec_object(Coder& coder, Frames<uint8_t>& in, size_t out_bytes)
{
    const size_t length = in.shape(1);
    const size_t frames = count_frames(in, length);
    return filled_frames<uint8_t>(frames, out_bytes, [&](uint8_t* out) {
        // Some of them touch more than they declare, as a stream's buffer would let them.
        constexpr size_t margin = 4096;
        std::vector<uint8_t> given(2 * length + margin);
        std::vector<uint8_t> made(8 * out_bytes + margin);
        for (size_t frame = 0; frame < frames; ++frame) {
            std::copy_n(in.data() + frame * length, length, given.begin());
            coder.generic_work(given.data(), made.data());
            std::copy_n(made.begin(), out_bytes, out + frame * out_bytes);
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
        .def("_fec_encoder", [](const std::shared_ptr<Code>& code, bool pad) {
            return make_fec_encoder(code, {pad});
        });
    py::class_<PythonCode, Code, std::shared_ptr<PythonCode>>(module, "PythonCode")
        .def(py::init<size_t, size_t, py::function>());

    module.def("run_fec_encoder", &run_fec_object<fec::generic_encoder>);
    module.def("run_fec_decoder", &run_fec_object<fec::generic_decoder>);
    module.def("call_fec_decoder", &call_fec_decoder);

    documented_block<encoder>(module, "encoder", docstring::encoder)
        .def(py::init([](const py::object& given, const std::string& key) {
                 auto block = std::make_shared<encoder>(code_of(given));
                 block->set_length_tag(key);
                 return block;
             }),
             arg("code"), length_tag());
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "codes/docstrings.h"

#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/soft_xor.h>
#include <gnuradio/coopnet/viterbi_decoder.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> viterbi_bits(const ConvCode& code, const Frames<float>& llr)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<uint8_t>(
        frames, code.k(), [&](uint8_t* bits) { viterbi_decode(code, llr.data(), frames, bits); });
}

auto viterbi_fec_decoder(const std::shared_ptr<ConvCode>& code, FecOptions options)
{
    const auto decode = [](const Code& own, const float* llr, size_t frames, uint8_t* bits) {
        viterbi_decode(dynamic_cast<const ConvCode&>(own), llr, frames, bits);
    };
    return make_fec_decoder(code, decode, options);
}

Frames<float> soft_xor_of(const Frames<float>& a, const Frames<float>& b, const std::string& name)
{
    require(a.size() == b.size(), "the arrays must be of one size");
    const XorRule rule = xor_rule_named(name);
    return filled_frames<float>(
        1, a.size(), [&](float* out) { soft_xor(rule, a.data(), b.data(), a.size(), out); });
}

Frames<uint8_t> viterbi_xor_bits(const ConvCode& code, const Frames<float>& a,
                                 const Frames<float>& b, const std::string& name)
{
    const size_t frames = count_frames(a, code.n());
    require(count_frames(b, code.n()) == frames, "both must have as many frames");
    const XorRule rule = xor_rule_named(name);
    return filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* bits) {
        // A few frames at a time, so that the combined values stay in the cache.
        const size_t most = std::min<size_t>(frames, 128);
        std::vector<float> combined(most * code.n());
        for (size_t first = 0; first < frames; first += most) {
            const size_t count = std::min(most, frames - first);
            soft_xor(rule, a.data(first), b.data(first), count * code.n(), combined.data());
            viterbi_decode(code, combined.data(), count, bits + first * code.k());
        }
    });
}

} // namespace

void bind_conv_code(py::module& module)
{
    py::class_<ConvCode, Code, std::shared_ptr<ConvCode>>(module, "ConvCode")
        .def(py::init<int64_t, const std::vector<int64_t>&, const std::string&, const std::string&,
                      bool, int64_t>())
        .def_property_readonly(
            "constraint_length", [](const ConvCode& code) { return code.memory() + 1; },
            "The bits in the shift register.")
        .def_property_readonly("precision", &ConvCode::precision, "The bits of a path's cost.")
        .def("_set_precision", &ConvCode::set_precision)
        .def("_at", &at_precision<ConvCode>)
        .def("_decode", &viterbi_bits)
        .def("_decode_xor", &viterbi_xor_bits)
        .def("_fec_decoder", &viterbi_fec_decoder);
    module.def("soft_xor", &soft_xor_of);

    documented_block<viterbi_decoder>(module, "viterbi_decoder", docstring::viterbi_decoder)
        .def(decoder_constructor<viterbi_decoder, ConvCode>(), code("code"), length_tag(),
             precision());
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "codes/docstrings.h"

#include <gnuradio/coopnet/abp_decoder.h>
#include <gnuradio/coopnet/fecapi.h>

namespace gr::coopnet {
namespace {

Frames<uint8_t> rs_encode(const ReedSolomon& code, const Frames<uint8_t>& data)
{
    const size_t frames = count_frames(data, code.k());
    return filled_frames<uint8_t>(frames, code.n(), [&](uint8_t* word) {
        for (size_t frame = 0; frame < frames; ++frame, word += code.n()) {
            std::copy_n(data.data() + frame * code.k(), code.k(), word);
            code.add_parity(word);
        }
    });
}

py::tuple rs_decode(const ReedSolomon& code, const Frames<uint8_t>& words,
                    const std::optional<Frames<uint8_t>>& erased)
{
    const size_t frames = count_frames(words, code.n());
    require(!erased || count_frames(*erased, code.n()) == frames,
            "erasures must have the shape of the symbols");
    py::array_t<int32_t> corrected(static_cast<py::ssize_t>(frames));
    int32_t* counts = corrected.mutable_data();
    const auto data = filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* out) {
        std::vector<uint8_t> word(code.n());
        for (size_t frame = 0; frame < frames; ++frame) {
            const size_t first = frame * code.n();
            std::copy_n(words.data() + first, code.n(), word.begin());
            counts[frame] = code.correct(word.data(), erased ? erased->data() + first : nullptr);
            out = std::copy_n(word.begin(), code.k(), out);
        }
    });
    return py::make_tuple(data, corrected);
}

py::tuple abp_bits(const AlgebraicCode& code, const Frames<float>& llr, AbpSettings settings)
{
    const size_t frames = count_frames(llr, code.n());
    py::array_t<float> evidence(static_cast<py::ssize_t>(frames));
    float* values = evidence.mutable_data();
    const auto bits = filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* out) {
        abp_decode(code, llr.data(), frames, settings, {out, values});
    });
    return py::make_tuple(bits, evidence);
}

Frames<float> abp_extrinsics(const AlgebraicCode& code, const Frames<float>& llr,
                             AbpSettings settings)
{
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<float>(frames, code.n(), [&](float* out) {
        abp_decode(code, llr.data(), frames, settings, {nullptr, nullptr, out});
    });
}

auto abp_fec_decoder(const std::shared_ptr<AlgebraicCode>& code, AbpSettings settings,
                     FecOptions options)
{
    const auto decode = [settings](const Code& own, const float* llr, size_t frames,
                                   uint8_t* bits) {
        abp_decode(dynamic_cast<const AlgebraicCode&>(own), llr, frames, settings, {bits});
    };
    return make_fec_decoder(code, decode, options);
}

} // namespace

void bind_algebraic_codes(py::module& module)
{
    py::class_<ReedSolomon, std::shared_ptr<ReedSolomon>>(module, "ReedSolomon")
        .def(py::init<int64_t, int64_t, std::optional<int64_t>, int64_t, int64_t>())
        .def_property_readonly("n", &ReedSolomon::n, "Symbols per word.")
        .def_property_readonly("k", &ReedSolomon::k, "Data symbols per word.")
        .def_property_readonly(
            "symbol_bits", [](const ReedSolomon& code) { return code.field().bits(); },
            "m, of the field GF(2^m).")
        .def_property_readonly(
            "field_poly", [](const ReedSolomon& code) { return code.field().polynomial(); },
            "The field's polynomial.")
        .def("_encode", &rs_encode)
        .def("_decode", &rs_decode);

    py::class_<AbpSettings>(module, "AbpSettings")
        .def(py::init<int64_t, double>())
        .def_readwrite("reference", &AbpSettings::reference);

    py::class_<AlgebraicCode, Code, std::shared_ptr<AlgebraicCode>>(module, "AlgebraicCode")
        .def(py::init<std::shared_ptr<ReedSolomon>>(), code("code"))
        .def(py::init<int64_t, int64_t>())
        .def_property_readonly("symbol_bits", &AlgebraicCode::symbol_bits, "Bits per symbol.")
        .def("_decode", &abp_bits)
        .def("_extrinsics", &abp_extrinsics)
        .def("_fec_decoder", &abp_fec_decoder);

    documented_block<abp_decoder>(module, "abp_decoder", docstring::abp_decoder)
        .def(tagged_constructor<abp_decoder, std::shared_ptr<AlgebraicCode>, int64_t, double>(),
             code("code"), arg("passes") = 20, arg("damping") = 0.1, length_tag());
}

} // namespace gr::coopnet

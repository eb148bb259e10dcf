// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "schemes/docstrings.h"

#include <gnuradio/coopnet/kernels/marc_decode.h>
#include <gnuradio/coopnet/marc.h>

namespace gr::coopnet {
namespace {

constexpr size_t users = MarcCode::users;

// In these arrays a frame holds the first user's items, then the second's, then the relay's.

Frames<uint8_t> marc_encode(const MarcCode& code, const Frames<uint8_t>& bits, unsigned mask)
{
    const size_t k = code.k(0) + code.k(1);
    const size_t frames = count_frames(bits, k);
    return filled_frames<uint8_t>(frames, code.matrix_bits() + code.relay_n(), [&](uint8_t* sent) {
        for (size_t frame = 0; frame < frames; ++frame, sent += code.relay_n()) {
            std::array<const uint8_t*, users> covered{};
            for (size_t user = 0; user < users; sent += code.n(user++)) {
                const uint8_t* own = bits.data() + frame * k + user * code.k(0);
                code.user_code(user)->encode(own, 1, sent);
                covered[user] = MarcCode::covers(mask, user) ? own : nullptr;
            }
            code.encode_relay(covered, sent);
        }
    });
}

/// Gives the bits, the progress, and with `trace` the messages.
py::tuple marc_decode(const MarcCode& code, const Frames<float>& llr, unsigned mask,
                      const MarcSettings& settings, bool trace)
{
    const size_t k = code.k(0) + code.k(1);
    const size_t length = code.matrix_bits() + code.relay_n();
    const size_t frames = count_frames(llr, length);
    const size_t traced = trace ? settings.iterations * 2 * code.matrix_bits() : 0;
    Frames<float> progress({frames, settings.iterations});
    Frames<float> messages({frames, traced});
    MarcDecoded out{{}, progress.mutable_data(), trace ? messages.mutable_data() : nullptr};
    const auto bits = filled_frames<uint8_t>(frames, k, [&](uint8_t* next) {
        MarcDecoder decoder(code, settings);
        for (size_t frame = 0; frame < frames; ++frame, next += k) {
            const float* heard = llr.data() + frame * length;
            out.bits = {next, next + code.k()};
            decoder.decode({{heard, heard + code.n()}, heard + code.matrix_bits(), mask}, out);
            out.progress += settings.iterations;
            out.messages += traced;
        }
    });
    return py::make_tuple(bits, progress, messages);
}

/// A frame of `llr` is the matrix, and then its parity rows.
Frames<float> column_extrinsics(const MarcCode& code, const Frames<float>& llr,
                                const MarcSettings& settings)
{
    const size_t matrix = code.matrix_bits();
    const size_t frames = count_frames(llr, matrix + code.relay_n());
    return filled_frames<float>(frames, matrix, [&](float* out) {
        for (size_t frame = 0; frame < frames; ++frame) {
            const float* rows = llr.data() + frame * (matrix + code.relay_n());
            code.column_code().extrinsics(rows, rows + matrix, code.packet_bits(), settings.bcjr,
                                          settings.words.reference, out + frame * matrix);
        }
    });
}

Frames<float> word_replies(const MarcCode& code, const Frames<float>& llr,
                           const MarcSettings& settings)
{
    const size_t n = code.packet_bits();
    const size_t words = count_frames(llr, n);
    return filled_frames<float>(words, n, [&](float* out) {
        AbpDecoder decoder(code.word_code(), settings.words);
        decoder.decode(llr.data(), words);
        for (size_t word = 0; word < words; ++word) {
            word_feedback(decoder, word, n, settings.loop, out + word * n);
        }
    });
}

void bind_blocks_of_marc(py::module& module)
{
    using MarcCodePtr = std::shared_ptr<MarcCode>;
    documented_block<marc_combiner>(module, "marc_combiner", docstring::marc_combiner)
        .def(constructor<marc_combiner, MarcCodePtr, bool>(), code("code"),
             arg("check_crc") = true);

    documented_block<marc_decoder>(module, "marc_decoder", docstring::marc_decoder)
        .def(py::init([](MarcCodePtr code, int64_t iterations, const std::string& loop,
                         std::optional<double> damping, const std::string& bcjr) {
                 return std::make_shared<marc_decoder>(
                     std::move(code), MarcSettings(loop, iterations, damping, bcjr));
             }),
             code("code"), arg("iterations") = 10, arg("loop") = "tuned",
             arg("damping") = py::none(), arg("bcjr") = "log-map");
}

} // namespace

void bind_marc(py::module& module)
{
    py::class_<MarcSettings>(module, "MarcSettings")
        .def(py::init<const std::string&, int64_t, std::optional<double>, const std::string&,
                      bool>());

    py::class_<MarcCode, std::shared_ptr<MarcCode>>(module, "MarcCode")
        .def(py::init<std::shared_ptr<AlgebraicCode>, int64_t, const std::string&,
                      const std::vector<int64_t>&, const std::string&, int64_t, const std::string&,
                      std::optional<int64_t>>(),
             code("word_code"), arg("words"), arg("network_code"), arg("generators"),
             arg("interleaver"), arg("seed"), arg("puncturing") = "01", arg("words2") = py::none())
        .def_property_readonly(
            "k", [](const MarcCode& code) { return code.k(); },
            "Information bits in a frame of user 1.")
        .def_property_readonly(
            "n", [](const MarcCode& code) { return code.n(); }, "Sent bits in a frame of user 1.")
        .def_property_readonly("relay_n", &MarcCode::relay_n, "Bits that the relay sends.")
        .def_property_readonly(
            "words", [](const MarcCode& code) { return code.words(); },
            "Words, and packets, in a frame of user 1.")
        .def_property_readonly("packet_bits", &MarcCode::packet_bits, "Bits per packet.")
        .def("_user_code",
             [](const MarcCode& code, size_t user) -> std::shared_ptr<Code> {
                 return code.user_code(user);
             })
        .def("_row_start", &MarcCode::row_start)
        .def("_encode", &marc_encode)
        .def("_decode", &marc_decode)
        .def("_column_extrinsics", &column_extrinsics)
        .def("_word_replies", &word_replies);
    bind_blocks_of_marc(module);
}

} // namespace gr::coopnet

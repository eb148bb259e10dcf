// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "schemes/docstrings.h"

#include <gnuradio/coopnet/pnc_receivers.h>
#include <gnuradio/coopnet/pnc_senders.h>

namespace gr::coopnet {
namespace {

using std::string;

Frames<uint8_t> xor_bits(const RaCode& code, const Frames<float>& logs, const string& decoder,
                         Iterations iterations)
{
    const size_t frames = count_frames(logs, 4 * code.n());
    const XorDecoder chosen = xor_decoder_named(decoder);
    return filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* bits) {
        decode_xor(chosen, code, logs.data(), frames, iterations, {bits});
    });
}

Frames<float> xor_extrinsic(const RaCode& code, const Frames<float>& logs, Iterations iterations)
{
    const size_t frames = count_frames(logs, 4 * code.n());
    return filled_frames<float>(frames, 4 * code.n(), [&](float* extrinsic) {
        std::vector<uint8_t> bits(frames * code.k());
        decode_xor(XorDecoder::acnc, code, logs.data(), frames, iterations,
                   {bits.data(), extrinsic});
    });
}

Frames<float> detect(const PairDetector& detector, const Frames<Gain>& received,
                     const Frames<Gain>& states, const std::optional<Frames<float>>& priors)
{
    const size_t length = 4 * detector.symbols();
    require(count_frames(received, detector.symbols()) == detector.antennas() &&
                static_cast<size_t>(states.size()) == detector.state_size() &&
                (!priors || count_frames(*priors, length) == detector.pairs()),
            "the arrays do not have the detector's shapes");
    std::vector<const Gain*> antennas;
    for (py::ssize_t antenna = 0; antenna < received.shape(0); ++antenna) {
        antennas.push_back(received.data(antenna));
    }
    return filled_frames<float>(detector.pairs(), length, [&](float* out) {
        detector.detect(antennas, states.data(), priors ? priors->data() : nullptr, out);
    });
}

template <class Block>
auto detector_constructor(const char* pairs_name)
{
    return py::init([pairs_name](int64_t symbols, int64_t pairs, int64_t antennas,
                                 const string& kind, int64_t states) {
        require_range(pairs_name, pairs, 1, max_sensors);
        return std::make_shared<Block>(PairDetector(kind, pairs, antennas, symbols, states));
    });
}

void bind_pnc_blocks(py::module& module)
{
    documented_block<pnc_precoder>(module, "pnc_precoder", docstring::pnc_precoder)
        .def(constructor<pnc_precoder, int64_t, NetworkShape, string, double, int64_t>(),
             arg("frame_length"), arg("shape"), arg("precoder") = "align", arg("alpha") = 0.0,
             arg("states") = 1);

    documented_block<pnc_beamformer>(module, "pnc_beamformer", docstring::pnc_beamformer)
        .def(constructor<pnc_beamformer, int64_t, NetworkShape, string, int64_t>(),
             arg("frame_length"), arg("shape"), arg("downlink") = "matched", arg("states") = 1);

    documented_block<pair_detector>(module, "pair_detector", docstring::pair_detector)
        .def(detector_constructor<pair_detector>("sensors"), arg("frame_length"), arg("sensors"),
             arg("antennas"), arg("detector") = "sphere", arg("states") = 1);

    documented_block<mimo_demapper>(module, "mimo_demapper", docstring::mimo_demapper)
        .def(detector_constructor<mimo_demapper>("streams"), arg("frame_length"), arg("streams"),
             arg("antennas"), arg("detector") = "wl-mmse", arg("states") = 1);

    documented_block<acnc_decoder>(module, "acnc_decoder", docstring::acnc_decoder)
        .def(constructor<acnc_decoder, std::shared_ptr<RaCode>, string, int64_t>(), code("code"),
             arg("decoder") = "acnc", arg("iterations") = 50);

    documented_block<pnc_decoder>(module, "pnc_decoder", docstring::pnc_decoder)
        .def(py::init([](const std::shared_ptr<RaCode>& ra_code, int64_t sensors, int64_t antennas,
                         const string& detector, const string& decoder, int64_t iterations,
                         int64_t passes, int64_t states) {
                 const auto symbols = static_cast<int64_t>(ra_code->n());
                 return std::make_shared<pnc_decoder>(
                     PncDecoder(ra_code, PairDetector(detector, sensors, antennas, symbols, states),
                                decoder, iterations, passes));
             }),
             code("code"), arg("sensors"), arg("antennas"), arg("detector") = "sphere",
             arg("decoder") = "acnc", arg("iterations") = 50, arg("detector_passes") = 1,
             arg("states") = 1);
}

} // namespace

void bind_pnc(py::module& module)
{
    py::class_<NetworkShape>(module, "NetworkShape")
        .def(py::init<int64_t, int64_t, int64_t>())
        .def_readonly("sensors", &NetworkShape::sensors, "K, the number of sensors.")
        .def_readonly("relay_antennas", &NetworkShape::relay_antennas, "Q, the relay's antennas.")
        .def_readonly("destination_antennas", &NetworkShape::destination_antennas,
                      "N, the destination's antennas.")
        .def_property_readonly(
            "return_slots",
            [](const NetworkShape& shape) { return pnc_beamformer::slots(shape.sensors); },
            "The relay's slots in a round. They are K + 1, or 1 for one sensor.");

    py::class_<PairDetector>(module, "PairDetector")
        .def(py::init<string, int64_t, int64_t, int64_t, int64_t>())
        .def("detect", &detect);
    module.def("decode_xor", &xor_bits);
    module.def("xor_extrinsic", &xor_extrinsic);

    bind_pnc_blocks(module);
}

} // namespace gr::coopnet

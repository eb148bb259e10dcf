// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "modulation_docstrings.h"

#include <gnuradio/coopnet/bpsk_demapper.h>
#include <gnuradio/coopnet/llr_calibrator.h>
#include <gnuradio/coopnet/qpsk.h>
#include <gnuradio/coopnet/soft_nc.h>

namespace gr::coopnet {
namespace {

Frames<gr_complex> map_frames(const Modulation& modulation, const Frames<uint8_t>& bits,
                              size_t length)
{
    const size_t frames = count_frames(bits, length);
    return filled_frames<gr_complex>(frames, modulation.symbols_for(length), [&](gr_complex* out) {
        modulation.map(bits.data(), frames, length, out);
    });
}

Frames<float> demap_frames(const Modulation& modulation, const Frames<gr_complex>& symbols,
                           const Frames<gr_complex>& gains, size_t length, bool max_log,
                           const Scrambler* scrambler)
{
    const size_t frames = count_frames(symbols, modulation.symbols_for(length));
    require(gains.size() == symbols.size(), "each symbol must have a gain");
    return filled_frames<float>(frames, length, [&](float* llr) {
        if (scrambler == nullptr) {
            modulation.demap(symbols.data(), gains.data(), frames, length, llr, max_log);
            return;
        }
        std::vector<float> scrambled(length);
        for (size_t frame = 0; frame < frames; ++frame) {
            const size_t first = frame * modulation.symbols_for(length);
            modulation.demap(symbols.data() + first, gains.data() + first, 1, length,
                             scrambled.data(), max_log);
            scrambler->unscramble(scrambled.data(), 1, llr + frame * length);
        }
    });
}

/// Without a frame length, a frame is one symbol.
template <class Block>
std::shared_ptr<Block> mapping_block(const Modulation& modulation,
                                     std::optional<int64_t> frame_length, const std::string& key,
                                     bool scramble, int64_t parts, bool max_log)
{
    require(frame_length || !scramble, "to scramble, give the frame_length");
    auto block = std::make_shared<Block>(frame_mapping{
        modulation, frame_length.value_or(modulation.bits_per_symbol()), parts, scramble, max_log});
    block->set_length_tag(key);
    return block;
}

} // namespace

void bind_modulation(py::module& module)
{
    py::class_<Scrambler>(module, "Scrambler")
        .def(py::init<size_t, size_t>())
        .def("order", &Scrambler::order)
        .def("flips", &Scrambler::flips);
    py::class_<Modulation>(module, "Modulation")
        .def(py::init<std::vector<gr_complex>>())
        .def_property_readonly("bits_per_symbol", &Modulation::bits_per_symbol,
                               "The bits in each label.")
        .def("_map", &map_frames)
        .def("_demap", &demap_frames);

    documented_block<mapper>(module, "mapper", docstring::mapper)
        .def(py::init([](const Modulation& modulation, std::optional<int64_t> frame_length,
                         const std::string& key, bool scramble, int64_t parts) {
                 return mapping_block<mapper>(modulation, frame_length, key, scramble, parts,
                                              false);
             }),
             code("modulation"), arg("frame_length") = py::none(), length_tag(),
             arg("scramble") = false, arg("parts") = 1);
    documented_block<demapper>(module, "demapper", docstring::demapper)
        .def(py::init(&mapping_block<demapper>), code("modulation"),
             arg("frame_length") = py::none(), length_tag(), arg("scramble") = false,
             arg("parts") = 1, arg("max_log") = false);

    documented_block<bpsk_demapper>(module, "bpsk_demapper", docstring::bpsk_demapper)
        .def(constructor<bpsk_demapper, double, gr_complex>(), arg("noise_power") = 1.0,
             arg("symbol") = gr_complex(1));

    documented_block<llr_calibrator>(module, "llr_calibrator", docstring::llr_calibrator)
        .def(constructor<llr_calibrator, int64_t, int64_t, std::optional<double>>(),
             arg("frame_length"), arg("window") = 20'000, arg("snr_db") = py::none())
        .def("scale", &llr_calibrator::scale, "The factor of the latest frame.");

    documented_block<qpsk_mapper>(module, "qpsk_mapper", docstring::qpsk_mapper)
        .def(tagged_constructor<qpsk_mapper, int64_t>(), arg("frame_length") = 2, length_tag());
    documented_block<qpsk_demapper>(module, "qpsk_demapper", docstring::qpsk_demapper)
        .def(tagged_constructor<qpsk_demapper, int64_t>(), arg("frame_length") = 2, length_tag());

    documented_block<soft_combiner>(module, "soft_combiner", docstring::soft_combiner)
        .def(constructor<soft_combiner, int64_t, std::string>(), arg("inputs") = 2,
             arg("rule") = "exact");
}

} // namespace gr::coopnet

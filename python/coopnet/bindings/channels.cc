// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "callback.h"
#include "channels_docstrings.h"

#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/link.h>
#include <gnuradio/coopnet/mimo_link.h>

namespace gr::coopnet {
namespace {

/// Its function takes the arguments of gains(), and checks the shape of what it returns.
class PythonChannel : public ChannelModel
{
public:
    explicit PythonChannel(py::function gains) : d_gains(std::move(gains)) {}

    Gains gains(uint64_t seed, uint64_t first, size_t frames, size_t symbols) const override
    {
        return d_gains.with([&](const py::function& function) {
            const auto drawn = function(seed, first, frames, symbols).cast<Frames<Gain>>();
            return Gains(drawn.data(), drawn.data() + drawn.size());
        });
    }

private:
    Callback d_gains;
};

std::shared_ptr<ChannelModel> model_of(const py::object& given)
{
    if (py::hasattr(given, "_kernel") || !py::isinstance<py::str>(given)) {
        return kernel_of<ChannelModel>(given, "channel must be a name or a coopnet.ChannelModel");
    }
    return ChannelModel::named(given.cast<std::string>());
}

Fades fades_of(const std::shared_ptr<ChannelModel>& model, uint64_t seed, size_t symbols)
{
    const auto draw = [model, symbols](uint64_t own_seed, uint64_t first, size_t frames) {
        return model->gains(own_seed, first, frames, symbols);
    };
    return {draw, seed, symbols, 1};
}

Samples with_noise(uint64_t seed, uint64_t frame, Gain gain, const Samples& sent)
{
    Samples received(sent.size());
    pass_through_channel(seed, frame, gain, sent.data(), sent.size(), received.mutable_data());
    return received;
}

} // namespace

void bind_channels(py::module& module)
{
    py::class_<ChannelModel, std::shared_ptr<ChannelModel>>(module, "ChannelModel")
        .def_static("named", &ChannelModel::named)
        .def_static("scattering", &ChannelModel::scattering)
        .def("scatters", &ChannelModel::scatters)
        .def("gains", &ChannelModel::gains)
        .def("track", [](const ChannelModel& self, uint64_t seed, uint64_t first, size_t frames,
                         size_t symbols) {
            return filled_frames<Gain>(frames, symbols, [&](Gain* gains) {
                self.track(seed, first, frames * symbols, gains);
            });
        });
    py::class_<Fades>(module, "Fades")
        .def(py::init(&fades_of))
        .def("at", [](Fades& self, uint64_t number) {
            const Fades::Fade fade = self.at(0, number);
            return Samples(static_cast<py::ssize_t>(fade.count), fade.gains);
        });
    module.def("with_noise", &with_noise);
    module.def("estimation_error", &estimation_error);
    py::class_<FrameTiming>(module, "FrameTiming").def(py::init<size_t, uint64_t, uint64_t>());
    py::class_<PythonChannel, ChannelModel, std::shared_ptr<PythonChannel>>(module, "PythonChannel")
        .def(py::init<py::function>());

    documented_block<link>(module, "link", docstring::link)
        .def(py::init([](int64_t frame_length, double snr_db, const py::object& channel,
                         std::optional<int64_t> seed, int64_t fades, int64_t coherence,
                         int64_t lead, int64_t pilots) {
                 return std::make_shared<link>(frame_length, snr_db, model_of(channel), seed, fades,
                                               coherence, lead, pilots);
             }),
             arg("frame_length"), arg("snr_db"), arg("channel") = "awgn", arg("seed") = py::none(),
             arg("fades") = 1, arg("coherence") = 1, arg("lead") = 0, arg("pilots") = 0)
        .def("_serve_slot", &link::serve_slot)
        .def("_energies",
             [](const link& self) {
                 return Frames<double>(static_cast<py::ssize_t>(self.energies().size()),
                                       self.energies().data());
             })
        .def("snr_db", &link::snr_db, "The mean Es/N0 in dB.")
        .def("set_snr_db", &link::set_snr_db, arg("snr_db"), docstring::link_set_snr_db);

    documented_block<mimo_channel>(module, "mimo_channel", docstring::mimo_channel)
        .def(py::init([](int64_t rows, const std::vector<double>& snr_db, const py::object& channel,
                         int64_t seed, const std::vector<Gain>& matrix, int64_t coherence,
                         int64_t conversations) {
                 return std::make_shared<mimo_channel>(rows, snr_db, model_of(channel), seed,
                                                       matrix, coherence, conversations);
             }),
             arg("rows"), arg("snr_db"), arg("channel") = "awgn", arg("seed") = 0,
             arg("matrix") = std::vector<Gain>(), arg("coherence") = 1, arg("conversations") = 1)
        .def("_serve_slot", &mimo_channel::serve_slot)
        .def("set_snr_db", &mimo_channel::set_snr_db, arg("snr_db"),
             docstring::mimo_channel_set_snr_db);

    documented_block<mimo_link>(module, "mimo_link", docstring::mimo_link)
        .def(constructor<mimo_link, int64_t, int64_t, int64_t, std::optional<int64_t>,
                         std::vector<int64_t>>(),
             arg("frame_length"), arg("rows"), arg("columns"), arg("seed") = py::none(),
             arg("slots") = std::vector<int64_t>());
}

} // namespace gr::coopnet

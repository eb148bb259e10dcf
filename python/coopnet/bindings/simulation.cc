// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "simulation/chunk_ends.h"
#include "simulation/serial_scheduler.h"

#include <gnuradio/coopnet/antenna_link.h>

namespace gr::coopnet {

void bind_simulation(py::module& module)
{
    using Record = antenna_link::Record;
    using Path = antenna_link::Path;
    using Layout = antenna_link::Layout;
    block_class<antenna_link> link(module, "antenna_link");
    py::class_<Record>(link, "Record").def(py::init<size_t, size_t>());
    py::class_<Path>(link, "Path").def(py::init<size_t, size_t, size_t, std::optional<size_t>>());
    py::class_<Layout>(link, "Layout")
        .def(py::init<size_t, size_t, std::vector<Record>,
                      std::vector<std::shared_ptr<mimo_channel>>,
                      std::vector<std::vector<gr_complex>>, std::vector<Path>,
                      std::vector<uint64_t>, uint64_t, size_t>());
    link.def(constructor<antenna_link, Layout, uint64_t, size_t>())
        .def("energies", [](const antenna_link& self, size_t transmission) {
            const std::vector<double>& energies = self.energies(transmission);
            return Frames<double>(static_cast<py::ssize_t>(energies.size()), energies.data());
        });

    block_class<random_packets>(module, "random_packets")
        .def(constructor<random_packets, int64_t, uint64_t, uint64_t>());
    block_class<value_log>(module, "value_log")
        .def(constructor<value_log>())
        .def("values", [](const value_log& self) {
            const std::vector<float>& values = self.values();
            return Frames<float>(static_cast<py::ssize_t>(values.size()), values.data());
        });

    py::class_<SerialScheduler, std::shared_ptr<SerialScheduler>>(module, "SerialScheduler")
        .def_static("of", &SerialScheduler::of)
        .def("start", &SerialScheduler::start)
        .def("wait", &SerialScheduler::wait, py::call_guard<py::gil_scoped_release>())
        .def("stop", &SerialScheduler::stop);
}

} // namespace gr::coopnet

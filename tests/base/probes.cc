// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/frame_block.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <thread>

namespace py = pybind11;
using namespace gr::coopnet;

namespace {

/// Copies bytes as slowly as a decoder, notes each batch's size, and throws at a chosen frame.
class probe : public frame_block
{
public:
    probe(size_t frame_length, uint64_t throw_at)
        : frame_block("probe", {frames_of<uint8_t>(frame_length)},
                      {frames_of<uint8_t>(frame_length)}, buffering::deep),
          d_frame_length(frame_length), d_throw_at(throw_at)
    {
    }

    std::vector<size_t> batches() const { return d_batches; }

private:
    void process(frame_batch& batch) override
    {
        if (batch.first_frame + batch.frames > d_throw_at) {
            throw std::runtime_error("as asked");
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        std::copy_n(batch.in<uint8_t>(0), batch.frames * d_frame_length, batch.out<uint8_t>(0));
        d_batches.push_back(batch.frames);
    }

    size_t d_frame_length;
    uint64_t d_throw_at;
    std::vector<size_t> d_batches;
};

} // namespace

PYBIND11_MODULE(coopnet_probes, module)
{
    py::module::import("gnuradio.coopnet");
    py::class_<probe, frame_block, std::shared_ptr<probe>>(module, "probe")
        .def(py::init([](size_t frame_length, uint64_t throw_at) {
                 return std::make_shared<probe>(frame_length, throw_at);
             }),
             py::arg("frame_length"), py::arg("throw_at") = UINT64_MAX)
        .def("batches", &probe::batches);
}

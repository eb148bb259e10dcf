// SPDX-License-Identifier: GPL-3.0-or-later
#include "base_docstrings.h"
#include "block_bindings.h"
#include "callback.h"

#include <gnuradio/coopnet/frame_block.h>
#include <gnuradio/hier_block2.h>

namespace gr::coopnet {
namespace {

/// Item sizes and frame lengths.
using PortSizes = std::vector<std::pair<size_t, int64_t>>;

/// Calls Python with a (frames, bytes) view of each input, and one of each output to fill.
class python_block : public frame_block
{
public:
    python_block(const std::string& name, const PortSizes& inputs, const PortSizes& outputs,
                 py::function function)
        : frame_block(name, ports(inputs), ports(outputs), buffering::deep), d_in(inputs),
          d_out(outputs), d_function(std::move(function))
    {
    }

private:
    static std::vector<frame_port> ports(const PortSizes& sizes)
    {
        std::vector<frame_port> made;
        for (const auto& [item_size, length] : sizes) {
            made.push_back({item_size, checked_frame_length(length)});
        }
        return made;
    }

    template <class Pointers>
    static py::list views(const Pointers& items, const PortSizes& sizes, size_t frames)
    {
        py::list made;
        for (size_t port = 0; port < items.size(); ++port) {
            const auto& [item_size, length] = sizes[port];
            made.append(view_of<uint8_t>(items[port], frames, item_size * length));
        }
        return made;
    }

    void process(frame_batch& batch) override
    {
        d_function.with([&](const py::function& function) {
            function(views(batch.inputs, d_in, batch.frames),
                     views(batch.outputs, d_out, batch.frames));
        });
    }

    PortSizes d_in;
    PortSizes d_out;
    Callback d_function;
};

/// pybind11 would search every class of block for ours, which takes longer than making one.
basic_block_sptr basic_block_of(const py::object& block)
{
    return py::isinstance<frame_block>(block) ? block.cast<std::shared_ptr<frame_block>>()
                                              : block.cast<basic_block_sptr>();
}

} // namespace

void bind_base(py::module& module)
{
    py::class_<frame_block, gr::block, gr::basic_block, std::shared_ptr<frame_block>>(
        module, "frame_block", "The base of every block: it works on whole frames.")
        .def("faults", &frame_block::faults,
             "How often each kind of fault has happened since the flowgraph started.")
        .def("set_length_tag", &frame_block::set_length_tag, arg("key"), docstring::set_length_tag)
        // The same result as the base's, which first searches every class of block for this one.
        .def(
            "to_basic_block", [](py::object self) { return self; }, "The block, for `connect`.")
        .def("_name_sender", &frame_block::name_sender)
        .def("_check_senders", &frame_block::check_senders, arg("own") = py::none());

    module.def("connect", [](hier_block2& graph, const py::object& source, int output,
                             const py::object& sink, int input) {
        graph.connect(basic_block_of(source), output, basic_block_of(sink), input);
    });

    block_class<python_block>(module, "python_block")
        .def(constructor<python_block, std::string, PortSizes, PortSizes, py::function>());
}

} // namespace gr::coopnet

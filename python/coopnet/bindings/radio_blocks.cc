// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "radio/blocks/event_block.h"
#include "radio/blocks/receiving_block.h"
#include "radio/blocks/sending_block.h"
#include "radio_blocks_docstrings.h"

#include <cstring>
#include <thread>
#include <utility>

namespace gr::coopnet {
namespace {

using py::arg;

/// A block that leaves its decisions to the methods of its Python subclass.
template <class Block>
class steered : public Block
{
public:
    using Block::Block;

    bool start() override
    {
        Block::start();
        {
            // Holding on to this thread's Python state saves making one for every call.
            py::gil_scoped_acquire acquired;
            acquired.inc_ref();
            d_holder = std::this_thread::get_id();
        }
        try {
            call("reset");
        } catch (const std::exception& error) {
            fail(error.what());
            this->end();
        }
        return true;
    }

    bool stop() override
    {
        if (std::exchange(d_holder, {}) == std::this_thread::get_id()) {
            py::gil_scoped_acquire acquired;
            acquired.dec_ref();
        }
        return true;
    }

protected:
    /// The Python object must outlive the flowgraph's run.
    py::object self()
    {
        return py::cast(static_cast<queued_block*>(this), py::return_value_policy::reference);
    }

    template <class... Arguments>
    void call(const char* method, Arguments&&... arguments)
    {
        const py::gil_scoped_acquire acquired;
        try {
            self().attr(method)(std::forward<Arguments>(arguments)...);
        } catch (const py::error_already_set& error) {
            self().attr("error") = error.value();
            throw std::runtime_error(py::str(error.value()).cast<std::string>());
        }
    }

private:
    void fail(const std::string& message) override
    {
        const py::gil_scoped_acquire acquired;
        self().attr("fail")(message);
    }

    std::thread::id d_holder;
};

template <class Block>
class stepped : public steered<Block>
{
public:
    using steered<Block>::steered;

private:
    void step() override { this->call("step"); }
};

template <class Block>
class timed : public steered<Block>
{
public:
    using steered<Block>::steered;

private:
    void set_time(int64_t time, size_t in_hand) override { this->call("set_time", time, in_hand); }
};

class steered_tap : public timed<timed_block>
{
public:
    using timed::timed;

private:
    void take_samples(const std::vector<const Sample*>& antennas, size_t count) override
    {
        const py::gil_scoped_acquire acquired;
        py::list views;
        for (const Sample* samples : antennas) {
            views.append(Samples({count}, {sizeof(Sample)}, samples, py::none()));
        }
        call("take_samples", views);
    }
};

class steered_receiver : public timed<receiving_block>
{
public:
    using timed::timed;

private:
    void hear(std::vector<ReceivedBurst> bursts) override { call("hear", std::move(bursts)); }
};

class steered_events : public event_block
{
public:
    using event_block::event_block;

private:
    void note(const std::string& event, double time) override
    {
        const py::gil_scoped_acquire acquired;
        py::cast(this, py::return_value_policy::reference).attr("note")(event, time);
    }
};

void push(queued_block& block, size_t port, const py::array& given)
{
    const auto items = py::array::ensure(given, py::array::c_style);
    const auto size = block.output_signature()->sizeof_stream_item(static_cast<int>(port));
    require(items.nbytes() % size == 0, "output ", port, " takes items of ", size, " bytes");
    std::memcpy(block.extend(port, items.nbytes() / size), items.data(), items.nbytes());
}

py::array take_frame(gathering_block& block, size_t port, const py::dtype& type)
{
    using Bytes = std::vector<uint8_t>;
    auto* bytes = new Bytes(block.take_frame(port));
    const py::capsule owner(bytes, [](void* owned) { delete static_cast<Bytes*>(owned); });
    return py::array(type, {bytes->size() / type.itemsize()}, {}, bytes->data(), owner);
}

bool add_stream(stepped<sending_block>& block, const BurstLayout& layout, size_t number,
                BurstHeader header, const std::vector<Samples>& parts, bool interleaved,
                const std::map<size_t, std::optional<Samples>>& beams, double offset,
                double stretch)
{
    header.symbols = parts.empty() ? 0 : static_cast<uint32_t>(parts[0].size());
    sending_block::Stream stream{number, header, {}, interleaved, {}};
    for (const Samples& part : parts) {
        require(part.size() == header.symbols && header.symbols <= layout.symbols(),
                "the parts of a payload must be alike, and fit their slot");
        stream.parts.push_back(part.data());
    }
    for (const auto& [antenna, weights] : beams) {
        require(!weights || weights->size() == ofdm::columns, "weights must have ", ofdm::columns,
                " values");
        stream.beams.emplace_back(antenna, weights ? weights->data() : nullptr);
    }
    const py::gil_scoped_release released;
    return block.add_stream(layout, std::move(stream), {offset, stretch});
}

template <class Block, class Base>
using block_type = py::class_<Block, Base, std::shared_ptr<Block>>;

} // namespace

void bind_radio_blocks(py::module& module)
{
    using Name = std::string;
    using Ports = queued_block::Ports;
    using Lengths = std::vector<size_t>;
    py::class_<queued_block, gr::block, gr::basic_block, std::shared_ptr<queued_block>>(
        module, "queued_block")
        .def("push", &push, arg("port"), arg("items"), docstring::push)
        .def(
            "push_float",
            [](queued_block& self, size_t port, float value) {
                *static_cast<float*>(self.extend(port, 1)) = value;
            },
            arg("port"), arg("value"), docstring::push_float)
        .def("queued", &queued_block::queued, arg("port"), docstring::queued)
        .def("tag_time", &queued_block::tag_time, arg("key"), arg("item"), arg("time"),
             arg("sample_rate"), docstring::tag_time)
        .def("tag_burst", &queued_block::tag_burst, arg("length"), arg("time"), arg("sample_rate"),
             docstring::tag_burst)
        .def("end", &queued_block::end,
             "For subclasses: ends the stream once all that is queued has gone.");

    block_type<gathering_block, queued_block>(module, "gathering_block")
        .def("await_frames", &gathering_block::await_frames, arg("ports"), docstring::await_frames)
        .def("has_frame", &gathering_block::has_frame, arg("port"), docstring::has_frame)
        .def("take_frame", &take_frame, arg("port"), arg("dtype"), docstring::take_frame);

    using Stepped = stepped<gathering_block>;
    block_type<Stepped, gathering_block>(module, "stepped_block")
        .def(constructor<Stepped, Name, Ports, Ports, Lengths>());

    using Sender = stepped<sending_block>;
    block_type<Sender, gathering_block>(module, "sending_block")
        .def(constructor<Sender, Name, Ports, Lengths, size_t, double, double>())
        .def("add_stream", &add_stream)
        .def("send", &Sender::send);

    block_type<steered_tap, queued_block>(module, "timed_block")
        .def(constructor<steered_tap, Name, size_t, Ports, double, int>());

    py::class_<steered_events, gr::block, gr::basic_block, std::shared_ptr<steered_events>>(
        module, "event_block")
        .def(constructor<steered_events, Name, std::vector<Name>>());

    py::class_<receiving_block::Frame>(module, "ReceivedFrame")
        .def(py::init<Lengths, size_t, size_t, bool>());

    block_type<steered_receiver, queued_block>(module, "receiving_block")
        .def(constructor<steered_receiver, Name, size_t, Ports, double, int,
                         std::shared_ptr<BurstReceiver>>())
        .def("deliver", &steered_receiver::deliver)
        .def("wake_at", &steered_receiver::wake_at)
        .def("hold_back", &steered_receiver::hold_back)
        .def("take_silence", &steered_receiver::take_silence)
        .def_property_readonly("samples", &steered_receiver::samples);
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "radio_docstrings.h"

#include <gnuradio/coopnet/radio/burst_modulator.h>
#include <gnuradio/coopnet/radio/burst_receiver.h>

namespace gr::coopnet {
namespace {

using py::arg;
using Fields = decltype(BurstHeader::fields);

Fields fields_from(const py::int_& number)
{
    const auto width = number.attr("bit_length")().cast<size_t>();
    require(number >= py::int_(0) && width <= BurstHeader::max_field_bits,
            "fields must be a whole number, 0 or more, of up to ", BurstHeader::max_field_bits,
            " bits");
    return width <= 64 ? Fields(number.cast<uint64_t>())
                       : Fields(number.attr("__format__")("b").cast<std::string>());
}

py::int_ fields_of(const BurstHeader& header)
{
    if ((header.fields >> 64).none()) {
        return header.fields.to_ullong();
    }
    return py::type::of(py::int_())(header.fields.to_string(), 2);
}

Samples as_array(const std::vector<Sample>& samples)
{
    return Samples(static_cast<py::ssize_t>(samples.size()), samples.data());
}

Samples modulate(BurstModulator& modulator, const BurstLayout& layout, BurstHeader header,
                 const std::optional<Samples>& payload, size_t stream, double offset,
                 double stretch, const std::optional<Samples>& weights)
{
    require(!weights || weights->size() == ofdm::columns, "weights must have ", ofdm::columns,
            " values");
    const size_t symbols = payload ? payload->size() : layout.symbols();
    const bool varies = layout.format().varies;
    require(varies ? symbols <= layout.symbols() : symbols == layout.symbols(),
            "the payload must have ", varies ? "up to " : "", layout.symbols(), " symbols");
    header.symbols = static_cast<uint32_t>(symbols);
    require(stream < layout.streams(), "stream must be below ", layout.streams());
    header.has_payload = payload.has_value();
    return as_array(modulator.modulate(layout, stream, header, payload ? payload->data() : nullptr,
                                       {offset, stretch}, weights ? weights->data() : nullptr));
}

SlotReception demodulate(BurstDemodulator& demodulator, const BurstLayout& layout,
                         const Samples& samples, size_t start, double offset)
{
    require(samples.ndim() == 2 && samples.shape(0) > 0,
            "samples must have shape (antennas, samples)");
    const auto length = static_cast<size_t>(samples.shape(1));
    require(Arrival::margin <= start && start < length &&
                start + layout.samples() + Arrival::margin <= length,
            "the slot must lie at least ", Arrival::margin, " samples inside the array");
    require(std::abs(offset) <= 0.5, "offset must be within half a cycle per sample");
    Arrival arrival{{}, offset};
    for (py::ssize_t antenna = 0; antenna < samples.shape(0); ++antenna) {
        arrival.antennas.push_back(samples.data(antenna) + start);
    }
    SlotReception slot = demodulator.read_headers(layout, arrival);
    demodulator.read_payloads(layout, arrival, slot);
    return slot;
}

const StreamReception& first_heard(const ReceivedBurst& burst)
{
    return **std::find_if(burst.streams.begin(), burst.streams.end(),
                          [](const auto& stream) { return stream.has_value(); });
}

std::vector<ReceivedBurst> receive(BurstReceiver& receiver, const Samples& samples)
{
    require(samples.ndim() == 1 || samples.ndim() == 2,
            "samples must have shape (antennas, samples)");
    const py::ssize_t count = samples.shape(samples.ndim() - 1);
    std::vector<const Sample*> antennas(samples.ndim() == 1 ? 1 : samples.shape(0));
    for (size_t antenna = 0; antenna < antennas.size(); ++antenna) {
        antennas[antenna] = samples.data() + antenna * count;
    }
    const py::gil_scoped_release released;
    return receiver.receive(antennas, count);
}

void bind_descriptions(py::module& module)
{
    py::class_<BurstLayout, std::shared_ptr<BurstLayout>> layout(module, "BurstLayout",
                                                                 docstring::burst_layout);
    layout
        .def(py::init([](int64_t symbols, int64_t streams, bool disjoint, uint32_t version,
                         bool compact, size_t field_bits, bool varies) {
                 return BurstLayout(symbols, streams, disjoint,
                                    {version, compact, field_bits, varies});
             }),
             arg("symbols"), arg("streams") = 1, arg("disjoint") = false, arg("version") = 1,
             arg("compact") = false, arg("field_bits") = 0, arg("varies") = false)
        .def_property_readonly("symbols", &BurstLayout::symbols, "In each stream's payload.")
        .def_property_readonly("streams", &BurstLayout::streams, "The antennas that send at once.")
        .def("_payload_cells",
             [](const BurstLayout& self) {
                 std::vector<size_t> cells;
                 for (const Cell& cell : self.cells(0).payload) {
                     cells.push_back(cell.row * ofdm::columns + cell.column);
                 }
                 return cells;
             })
        .def_property_readonly("samples", &BurstLayout::samples, "In a burst with a full payload.")
        .def("__reduce__", [](const BurstLayout& own) {
            const BurstFormat& format = own.format();
            return made_from<BurstLayout>(own.symbols(), own.streams(), own.disjoint(),
                                          format.version, format.compact, format.field_bits,
                                          format.varies);
        });
    layout.attr("max_compact_streams") = BurstLayout::max_compact_streams;
    layout.attr("columns") = ofdm::columns;
    layout.attr("fft_size") = ofdm::fft_size;
    layout.attr("occupancy") = static_cast<double>(ofdm::columns) / ofdm::fft_size;

    py::class_<BurstHeader> header(module, "BurstHeader", docstring::burst_header);
    header
        .def(
            py::init([](uint32_t network, uint32_t sender, uint32_t sequence, float side,
                        uint32_t hops, bool ready, bool finished, uint32_t version,
                        bool has_payload, bool complete, uint32_t symbols, const py::int_& fields) {
                return BurstHeader{version,     network,  sender,  sequence,
                                   side,        hops,     ready,   finished,
                                   has_payload, complete, symbols, fields_from(fields)};
            }),
            arg("network") = 0, arg("sender") = 0, arg("sequence") = 0, arg("side") = 0,
            arg("hops") = 0, arg("ready") = false, arg("finished") = false,
            arg("version") = BurstHeader::current_version,
            arg("has_payload") = BurstHeader().has_payload, arg("complete") = false,
            arg("symbols") = 0, arg("fields") = 0)
        .def_readonly("version", &BurstHeader::version, "Of the on-air format.")
        .def_readonly("network", &BurstHeader::network, "The number of the sender's network.")
        .def_readonly("slot", &BurstHeader::sender, "The number of the burst's slot.")
        .def_readonly("sender", &BurstHeader::sender, "The same as `slot`.")
        .def_readonly("sequence", &BurstHeader::sequence, "The number of the round, modulo 4096.")
        .def_readonly("side", &BurstHeader::side, "In version 1, a value of the scheme's.")
        .def_readonly("hops", &BurstHeader::hops, "Of timing, from the beacon's node.")
        .def_readonly("ready", &BurstHeader::ready, "Whether files may start.")
        .def_readonly("finished", &BurstHeader::finished,
                      "Whether the sender has sent all its files.")
        .def_readonly("has_payload", &BurstHeader::has_payload, "Whether a payload follows.")
        .def_readonly(
            "complete", &BurstHeader::complete,
            "In version 2, whether the nodes behind the sender have answered the roll call.")
        .def_readonly("symbols", &BurstHeader::symbols, "How many its payload had, once received.")
        .def_property_readonly("fields", &fields_of, "In version 2, the scheme's, as one number.")
        .def("__reduce__", [](const BurstHeader& own) {
            return made_from<BurstHeader>(own.network, own.sender, own.sequence, own.side, own.hops,
                                          own.ready, own.finished, own.version, own.has_payload,
                                          own.complete, own.symbols, fields_of(own));
        });
    header.attr("current_version") = BurstHeader::current_version;
    header.attr("newest_version") = BurstHeader::newest_version;
    header.attr("max_field_bits") = BurstHeader::max_field_bits;
    header.attr("networks") = BurstHeader::networks;
    header.attr("slots") = BurstHeader::senders;
    header.attr("senders") = BurstHeader::senders;
    header.attr("sequences") = BurstHeader::sequences;

    py::class_<StreamReception>(module, "StreamReception", docstring::stream_reception)
        .def_readonly("header", &StreamReception::header)
        .def_readonly("snr", &StreamReception::snr)
        .def_readonly("offset", &StreamReception::offset)
        .def_readonly("lateness", &StreamReception::lateness)
        .def_readonly("level", &StreamReception::level)
        .def_readonly("clipped", &StreamReception::clipped)
        .def_property_readonly("response",
                               [](const StreamReception& self) { return as_array(self.response); })
        .def_property_readonly("symbols",
                               [](const StreamReception& self) { return as_array(self.symbols); })
        .def_property_readonly("gains",
                               [](const StreamReception& self) { return as_array(self.gains); });

    py::class_<ReceivedBurst>(module, "ReceivedBurst", docstring::received_burst)
        .def_readonly("start", &ReceivedBurst::start)
        .def_readonly("streams", &ReceivedBurst::streams)
        .def_property_readonly("reception", &first_heard, "The first stream that was heard.");

    py::class_<KnownSender>(module, "KnownSender", docstring::known_sender)
        .def(py::init<std::shared_ptr<BurstLayout>, bool>(), arg("layout"), arg("wanted") = true)
        .def("__reduce__", [](const KnownSender& own) {
            return made_from<KnownSender>(*own.layout, own.wanted);
        });
}

} // namespace

void bind_radio(py::module& module)
{
    bind_descriptions(module);

    py::class_<BurstModulator>(module, "BurstModulator", docstring::burst_modulator)
        .def(py::init<double>(), arg("backoff_db") = BurstModulator::default_backoff_db)
        .def("modulate", &modulate, arg("layout"), arg("header"), arg("payload") = py::none(),
             arg("stream") = 0, arg("offset") = 0, arg("stretch") = 0, arg("weights") = py::none(),
             docstring::modulate)
        .attr("default_backoff_db") = BurstModulator::default_backoff_db;

    py::class_<BurstDemodulator>(module, "BurstDemodulator", docstring::burst_demodulator)
        .def(py::init<double>(), arg("carrier") = 0)
        .def("demodulate", &demodulate, arg("layout"), arg("samples"), arg("start"),
             arg("offset") = 0, docstring::demodulate);

    py::class_<BurstReceiver, std::shared_ptr<BurstReceiver>>(module, "BurstReceiver",
                                                              docstring::burst_receiver)
        .def(py::init<uint32_t, std::map<uint32_t, KnownSender>, double, double, int64_t>(),
             arg("network"), arg("senders"), arg("max_offset"), arg("carrier") = 0,
             arg("antennas") = 1)
        .def("receive", &receive, arg("samples"), docstring::receive)
        .def("expect", &BurstReceiver::expect, arg("sender"), arg("start"), arg("offset") = 0,
             docstring::expect)
        .def("skip", &BurstReceiver::skip, arg("start"), arg("end"), docstring::skip)
        .def("restart", &BurstReceiver::restart, arg("position"), docstring::restart)
        .def_property_readonly("position", &BurstReceiver::position,
                               "The number of the next sample.")
        .def_property_readonly("settled", &BurstReceiver::settled,
                               "Every burst that starts before this sample has been reported.")
        .attr("widest_offset") = BurstReceiver::widest_offset;
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"
#include "packets_docstrings.h"

#include <gnuradio/coopnet/depacketiser.h>
#include <gnuradio/coopnet/error_meter.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/packetiser.h>
#include <gnuradio/coopnet/xor_frames.h>

namespace gr::coopnet {
namespace {

auto write_packet(PacketCodec& codec, uint8_t kind, uint8_t file, uint64_t sequence,
                  const std::string& payload)
{
    require(kind <= static_cast<uint8_t>(Packet::Kind::messages), "there is no such kind");
    py::array_t<uint8_t> bits(static_cast<py::ssize_t>(codec.k()));
    codec.write({static_cast<Packet::Kind>(kind), file, static_cast<uint32_t>(sequence),
                 reinterpret_cast<const uint8_t*>(payload.data()), payload.size()},
                bits.mutable_data());
    return bits;
}

/// None, or the kind, file, sequence and payload. An unknown version has no kind.
py::object read_packet(PacketCodec& codec, const Frames<uint8_t>& bits)
{
    require(static_cast<size_t>(bits.size()) == codec.k(), "a packet has ", codec.k(), " bits");
    const auto packet = codec.read(bits.data());
    if (!packet) {
        return py::none();
    }
    const auto kind =
        packet->is_known() ? std::optional(static_cast<int>(packet->kind)) : std::nullopt;
    const py::bytes payload(reinterpret_cast<const char*>(packet->payload), packet->length);
    return py::make_tuple(kind, packet->file, packet->sequence, payload);
}

} // namespace

void bind_packets(py::module& module)
{
    py::class_<PacketCodec>(module, "PacketCodec")
        .def(py::init<int64_t>())
        .def_property_readonly("capacity", &PacketCodec::capacity)
        .def("write", &write_packet)
        .def("read", &read_packet);

    module.def("crc_holds", [](const Frames<uint8_t>& bits, int64_t k) {
        PacketCodec codec(k);
        const size_t frames = count_frames(bits, k);
        return filled_frames<bool>(frames, 1, [&](bool* sound) {
            for (size_t frame = 0; frame < frames; ++frame) {
                sound[frame] = codec.read(bits.data() + frame * k).has_value();
            }
        });
    });

    documented_block<packetiser>(module, "packetiser", docstring::packetiser)
        .def(tagged_constructor<packetiser, int64_t, std::optional<int64_t>, int64_t>(), arg("k"),
             arg("min_frames") = py::none(), arg("file_number") = 0, length_tag())
        .def_property_readonly("payload_bytes", &packetiser::payload_bytes,
                               "The bytes of data in a full packet.")
        .attr("min_k") = PacketCodec::min_k;

    py::class_<transfer_status>(module, "TransferStatus", "What has become of a file so far.")
        .def_readonly("delivered_frames", &transfer_status::delivered_frames)
        .def_readonly("delivered_bytes", &transfer_status::delivered_bytes)
        .def_readonly("lost_frames", &transfer_status::lost_frames)
        .def_readonly("gaps", &transfer_status::gaps)
        .def_readonly("stray_frames", &transfer_status::stray_frames)
        .def_readonly("earlier_bytes", &transfer_status::earlier_bytes)
        .def_readonly("ended", &transfer_status::ended)
        .def_property_readonly("complete", &transfer_status::complete);

    documented_block<depacketiser>(module, "depacketiser", docstring::depacketiser)
        .def(tagged_constructor<depacketiser, int64_t>(), arg("k"), length_tag())
        .def("status", &depacketiser::status, docstring::depacketiser_status);

    py::class_<error_counts>(module, "ErrorCounts", "An error meter's totals.")
        .def_readonly("frames", &error_counts::frames)
        .def_readonly("frame_errors", &error_counts::frame_errors)
        .def_readonly("bits", &error_counts::bits)
        .def_readonly("bit_errors", &error_counts::bit_errors);

    documented_block<error_meter>(module, "error_meter", docstring::error_meter)
        .def(constructor<error_meter, int64_t, int64_t, int64_t>(), arg("frame_length"),
             arg("window") = 0, arg("max_frame_errors") = 0)
        .def("counts", &error_meter::counts, docstring::error_meter_counts);

    documented_block<xor_frames>(module, "xor_frames", docstring::xor_frames)
        .def(constructor<xor_frames, std::vector<uint8_t>, int64_t, bool>(), arg("mask"),
             arg("inputs") = 1, arg("keep_empty") = false);
}

} // namespace gr::coopnet

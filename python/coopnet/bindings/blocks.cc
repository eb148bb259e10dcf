// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_bindings.h"

#include <gnuradio/coopnet/bpsk_demapper.h>
#include <gnuradio/coopnet/depacketiser.h>
#include <gnuradio/coopnet/encoder.h>
#include <gnuradio/coopnet/error_meter.h>
#include <gnuradio/coopnet/link.h>
#include <gnuradio/coopnet/llr_calibrator.h>
#include <gnuradio/coopnet/packetiser.h>
#include <gnuradio/coopnet/ra_decoder.h>
#include <gnuradio/coopnet/ra_relay_decoder.h>
#include <gnuradio/coopnet/relay_slicer.h>

namespace gr::coopnet {
namespace {

void bind_coding(py::module& module)
{
    using RaCodePtr = std::shared_ptr<RaCode>;
    block_class<encoder>(module, "encoder", "Encode with any code: k bits in, n bits out.")
        .def(tagged_constructor<encoder, std::shared_ptr<Code>>(), code("code"), length_tag());

    block_class<ra_decoder>(module, "ra_decoder",
                            "Decode an RA code: n LLRs in; k bits and optionally k LLRs out.")
        .def(tagged_constructor<ra_decoder, RaCodePtr, int64_t, bool>(), code("code"),
             arg("iterations") = 50, arg("early_stop") = true, length_tag());

    block_class<ra_relay_decoder>(
        module, "ra_relay_decoder",
        "Decode a source with its relay's help. In: direct LLRs, relayed LLRs, reliability.")
        .def(tagged_constructor<ra_relay_decoder, RaCodePtr, RaCodePtr, std::string, int64_t,
                                bool>(),
             code("source_code"), code("relay_code"), arg("decoder") = "parallel",
             arg("iterations") = 50, arg("early_stop") = true, length_tag());

    block_class<relay_slicer>(
        module, "relay_slicer",
        "LLRs in; hard decisions on `kept` of each frame out, and optionally their reliability.")
        .def(tagged_constructor<relay_slicer, int64_t, int64_t>(), arg("frame_length"), arg("kept"),
             length_tag());
}

void bind_channel(py::module& module)
{
    block_class<link>(module, "link",
                      "y = h x + w, with noise of unit power. In: x. Out: y and optionally h.")
        .def(constructor<link, int64_t, double, std::string, std::optional<int64_t>, int64_t,
                         int64_t, int64_t>(),
             arg("frame_length"), arg("snr_db"), arg("channel") = "awgn", arg("seed") = py::none(),
             arg("fades") = 1, arg("coherence") = 1, arg("lead") = 0)
        .def("snr_db", &link::snr_db)
        .def("set_snr_db", &link::set_snr_db, arg("snr_db"));

    block_class<bpsk_demapper>(module, "bpsk_demapper", "Symbols and their gains in; LLRs out.")
        .def(constructor<bpsk_demapper, double, gr_complex>(), arg("noise_power") = 1.0,
             arg("symbol") = gr_complex(1));

    block_class<llr_calibrator>(
        module, "llr_calibrator",
        "Soft values of any scale in; LLRs out.\n\n"
        "Each frame of `frame_length` values is scaled by what the last `window` values show. "
        "`snr_db` is the Es/N0 of a coded bit, if that is known.")
        .def(constructor<llr_calibrator, int64_t, int64_t, std::optional<double>>(),
             arg("frame_length"), arg("window") = 20'000, arg("snr_db") = py::none())
        .def("scale", &llr_calibrator::scale, "The factor of the latest frame.");
}

void bind_packets(py::module& module)
{
    block_class<packetiser>(module, "packetiser", "Bytes in; packets of k bits out.")
        .def(tagged_constructor<packetiser, int64_t, std::optional<int64_t>, int64_t>(), arg("k"),
             arg("min_frames") = py::none(), arg("file_number") = 0, length_tag())
        .def_property_readonly("payload_bytes", &packetiser::payload_bytes)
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

    block_class<depacketiser>(module, "depacketiser",
                              "Packets of k bits in; the payload of each sound one out.")
        .def(tagged_constructor<depacketiser, int64_t>(), arg("k"), length_tag())
        .def("status", &depacketiser::status);
}

void bind_meter(py::module& module)
{
    py::class_<error_counts>(module, "ErrorCounts", "An error meter's totals.")
        .def_readonly("frames", &error_counts::frames)
        .def_readonly("frame_errors", &error_counts::frame_errors)
        .def_readonly("bits", &error_counts::bits)
        .def_readonly("bit_errors", &error_counts::bit_errors);

    block_class<error_meter>(module, "error_meter",
                             "Sent and received bits in; optionally FER and BER out, per frame.")
        .def(constructor<error_meter, int64_t, int64_t, int64_t>(), arg("frame_length"),
             arg("window") = 0, arg("max_frame_errors") = 0)
        .def("counts", &error_meter::counts);
}

} // namespace

void bind_blocks(py::module& module)
{
    py::class_<frame_block, gr::block, gr::basic_block, std::shared_ptr<frame_block>>(
        module, "frame_block", "The base of every block: it works on whole frames.")
        .def("faults", &frame_block::faults,
             "How often each kind of fault has happened since the flowgraph started.")
        .def("set_length_tag", &frame_block::set_length_tag, arg("key"),
             "Before the flowgraph starts: the `key` of the tags that give a packet's length, "
             "which the block rewrites. It is 'packet_len' at first, and '' means none.")
        .def("_name_sender", &frame_block::name_sender)
        .def("_check_senders", &frame_block::check_senders, arg("own") = py::none());
    bind_coding(module);
    bind_channel(module);
    bind_packets(module);
    bind_meter(module);
}

} // namespace gr::coopnet

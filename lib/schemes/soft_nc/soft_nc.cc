// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/soft_forward.h>
#include <gnuradio/coopnet/soft_nc.h>

#include <algorithm>
#include <cmath>

namespace gr::coopnet {
namespace {

std::vector<frame_port> forwarder_inputs(const Code& code, const std::string& mode)
{
    require_choice("mode", mode, {"decode", "forward", "auto"});
    return ports_of<uint8_t>(mode == "forward" ? 0 : 1, code.k()) +
           ports_of<float>(mode == "decode" ? 0 : 1, code.n());
}

} // namespace

soft_combiner::soft_combiner(int64_t inputs, const std::string& rule)
    : frame_block("soft_combiner", ports_of<float>(require_range("inputs", inputs, 2, 64), 1),
                  {frames_of<float>(1)}),
      d_rule(xor_rule_named(rule))
{
}

void soft_combiner::process(frame_batch& batch)
{
    auto* out = batch.out<float>(0);
    for (size_t port = 1; port < batch.inputs.size(); ++port) {
        soft_xor(d_rule, port == 1 ? batch.in<float>(0) : out, batch.in<float>(port), batch.frames,
                 out);
    }
}

// Soft values wait here while their frames fill the decoder's lanes.
xor_forwarder::xor_forwarder(std::shared_ptr<const Code> code, const std::string& mode,
                             std::vector<uint8_t> mask)
    : frame_block("xor_forwarder", forwarder_inputs(*code, mode),
                  {frames_of<gr_complex>(code->n()), frames_of<float>(1)}, buffering::waiting),
      d_code(std::move(code)), d_forwards(mode != "decode"), d_mask(std::move(mask)),
      d_unmasked(d_code->k())
{
    require(d_mask.empty() || d_mask.size() == d_code->k(), "mask must be empty or have ",
            d_code->k(), " bits");
    d_mask.resize(d_code->k());
    if (mode != "forward") {
        d_codec.emplace(d_code->k());
    }
}

bool xor_forwarder::is_sound(const uint8_t* bits)
{
    std::transform(d_mask.begin(), d_mask.end(), bits, d_unmasked.begin(), std::bit_xor<>());
    return d_codec->is_sum_of_packets(d_unmasked.data());
}

void xor_forwarder::process(frame_batch& batch)
{
    const size_t n = d_code->n();
    if (d_codec) {
        d_words.resize(batch.frames * n);
        d_code->encode(batch.in<uint8_t>(0), batch.frames, d_words.data());
    }
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        gr_complex* symbols = batch.out<gr_complex>(0) + frame * n;
        float& quality_db = batch.out<float>(1)[frame];
        if (d_codec && is_sound(batch.in<uint8_t>(0) + frame * d_code->k())) {
            map_bpsk(&d_words[frame * n], n, -1, 1, symbols);
            quality_db = best_quality_db;
        } else if (d_forwards) {
            quality_db =
                forward_soft_values(batch.in<float>(d_codec ? 1 : 0) + frame * n, n, symbols);
        } else {
            std::fill_n(symbols, n, 0);
            quality_db = -best_quality_db;
        }
    }
}

// The end's own symbols wait here for their round trip.
xor_demapper::xor_demapper(int64_t frame_length)
    : frame_block("xor_demapper",
                  ports_of<gr_complex>(2, frame_length) + ports_of<float>(1, 1) +
                      ports_of<gr_complex>(1, frame_length) + ports_of<float>(1, frame_length),
                  {frames_of<float>(frame_length)}, buffering::waiting),
      d_frame_length(checked_frame_length(frame_length))
{
}

void xor_demapper::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const size_t first = frame * d_frame_length;
        float* llr = batch.out<float>(0) + first;
        demap_forwarded(batch.in<gr_complex>(0) + first, batch.in<gr_complex>(1) + first,
                        d_frame_length, batch.in<float>(2)[frame], llr);
        combine_with_direct(batch.in<gr_complex>(3) + first, batch.in<float>(4) + first,
                            d_frame_length, llr);
    }
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec_adapter.h"

#include <algorithm>

namespace gr::coopnet {
namespace {

class encoder_adapter : public fec_adapter<FecEncoder>
{
public:
    using fec_adapter::fec_adapter;

    double frame_rate() const override
    {
        const FecPacket& frame = d_packets.one_frame();
        return static_cast<double>(frame.word_length) / static_cast<double>(frame.bits());
    }

    // The packed message block asks before any packet, and reserves this times its MTU, which we
    // are not told. So it gets room for the tail and padding of a packet of one byte.
    double rate() override
    {
        d_asked_first = d_asked_first || !d_sized;
        const auto one_byte = d_packets.one_frame().code->shortened(8);
        const double extra = (one_byte ? static_cast<double>(one_byte->n()) + 16 : 1) / 8;
        return frame_rate() + (d_sized ? 0 : extra);
    }

    int get_input_size() override { return static_cast<int>(std::max<size_t>(d_bits, 1)); }
    int get_output_size() override { return static_cast<int>(d_packet.encoded()); }

    bool set_frame_size(unsigned int bits) override
    {
        d_sized = true;
        d_bits = bits;
        d_packet = d_packets.with_bits(bits);
        return d_packet.frames > 0;
    }

    void generic_work(fec_input in, void* out) override
    {
        if (d_packet.frames == 0) {
            report_length(concat(d_bits, " bits"));
        }
        // Of the blocks that set a size, only the packed message block asks for the rate first.
        if (d_sized && d_asked_first && d_packet.encoded() % 8 != 0) {
            report("cut word", concat("packed output drops the last ", d_packet.encoded() % 8,
                                      " of a packet's ", d_packet.encoded(),
                                      " bits: give the encoder and the decoder pad=True"));
        }
        std::fill_n(static_cast<uint8_t*>(out), d_packet.encoded(), 0);
        for (size_t frame = 0; frame < d_packet.frames; ++frame) {
            d_packet.code->encode(static_cast<const uint8_t*>(in) + frame * d_packet.code->k(), 1,
                                  static_cast<uint8_t*>(out) + frame * d_packet.word_length);
        }
    }

private:
    size_t d_bits = d_packet.bits();
    bool d_sized = false;
    bool d_asked_first = false;
};

} // namespace

std::shared_ptr<FecEncoder> make_fec_encoder(std::shared_ptr<const Code> code, FecOptions options)
{
    return std::make_shared<encoder_adapter>(std::move(code), options.pad);
}

} // namespace gr::coopnet

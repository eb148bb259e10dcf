// SPDX-License-Identifier: GPL-3.0-or-later
// gr-fec never tells a decoder a packet's length N. Its blocks ask for the rate, and then set a
// frame size that they have rounded from N times that rate:
//
//   block                          asks                          frame size
//   tagged, older                  rate, rate                    N rate
//   tagged, newer                  rate, rate, sizes, rate       N rate - (input rate - output)
//   message                        rate, sizes, rate             the same; then it asks the rate
//                                                                again, to size its output
//   message, packed, older         rate                          N rate, which is its output too
//
// Rounded, that cannot tell a word from one that lacks an item, or two punctured lengths apart.
// So only a packet's first question gets the true rate, which is the one that checks the MTU. The
// others get 1, and the frame size is then N itself.
#include "fec_adapter.h"

#include <gnuradio/coopnet/kernels/llr_scale.h>

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::coopnet {
namespace {

/// What a block has asked since its last packet. A block has a thread and a decoder to itself.
struct Questions {
    int rates = 0;
    bool input_size = false;
    /// The answer to a rate that is asked right after the frame size.
    std::optional<double> rate_of_packet;
    /// The bits of a block that made its output without asking, and so must have all of them.
    size_t reserved_bits = 0;
};
thread_local Questions questions;

/// Any other caller gets plain answers.
bool in_scheduler_thread() { return boost::this_thread::interruption_enabled(); }

// gr-fec makes a byte of 48 times a value plus the shift, and fills punctured places with 127.
constexpr float byte_scale = 48;
constexpr float byte_of_erasure = 127;

class decoder_adapter : public fec_adapter<FecDecoder>
{
public:
    decoder_adapter(std::shared_ptr<const Code> code, CodeDecoder decode, FecOptions options)
        : fec_adapter(std::move(code), options.pad), d_decode(std::move(decode)), d_options(options)
    {
    }

    double frame_rate() const override { return d_packets.rate(); }
    int get_input_item_size() override { return d_options.soft_bytes ? 1 : sizeof(float); }
    const char* get_input_conversion() override { return d_options.soft_bytes ? "uchar" : "none"; }
    float get_shift() override { return d_options.soft_bytes ? byte_of_erasure : 0; }

    double rate() override
    {
        if (const auto answer = std::exchange(questions.rate_of_packet, std::nullopt)) {
            return *answer;
        }
        if (!in_scheduler_thread()) {
            return frame_rate();
        }
        // A hair more, since k / n * n can be just under k, and some blocks round down.
        return ++questions.rates == 1 ? frame_rate() * (1 + 1e-12) : 1;
    }

    int get_input_size() override
    {
        if (!in_scheduler_thread()) {
            return static_cast<int>(d_packet.encoded());
        }
        questions.input_size = true;
        return input_without_tail();
    }

    int get_output_size() override
    {
        questions.rate_of_packet.reset();
        return static_cast<int>(d_packet.bits());
    }

    bool set_frame_size(unsigned int frame_size) override
    {
        const Questions asked = std::exchange(questions, {});
        if (asked.rates == 0) {
            d_packet = d_packets.with_bits(frame_size);
            return d_packet.frames > 0;
        }
        if (asked.rates == 1) {
            take_packed(frame_size);
        } else {
            take_exact(frame_size, asked);
        }
        // On false, the message block would copy the packet without checking its MTU.
        return true;
    }

    void generic_work(fec_input in, void* out) override
    {
        auto* bits = static_cast<uint8_t*>(out);
        std::fill_n(bits, questions.reserved_bits, 0);
        if (d_packet.frames == 0) {
            report_length(
                concat(questions.reserved_bits > 0 ? "about " : "", d_items, " soft values"));
            return;
        }
        const float* llr = soft_values(in);
        d_decode(*d_packet.code, llr, d_packet.frames, bits);
        if (d_options.needs_llrs) {
            if (const char* warning = d_check.inspect(*d_packet.code, llr, bits, d_packet.frames)) {
                report("not LLRs", warning);
            }
        }
    }

private:
    /// Makes (input rate - output) round to 0 at the true rate.
    int input_without_tail() const
    {
        return static_cast<int>(std::lround(static_cast<double>(d_packet.bits()) / frame_rate()));
    }

    void take_exact(unsigned int frame_size, const Questions& asked)
    {
        const bool less_sizes = asked.input_size && asked.rates > 2;
        const auto last_bits = static_cast<unsigned>(d_packet.bits());
        d_items = frame_size + (less_sizes ? input_without_tail() - last_bits : 0);
        d_packet = d_packets.encoded_as(d_items);
        questions.rate_of_packet =
            (static_cast<double>(d_packet.bits()) + 0.25) / std::max(d_items, 1U);
    }

    /// The packet is whole bytes or whole frames, and the rest of `bits` comes from its tail.
    void take_packed(size_t bits)
    {
        const size_t k = d_packets.k();
        d_items = std::lround(static_cast<double>(bits) / frame_rate());
        d_packet = d_packets.with_bits(bits % k == 0 ? bits : bits / 8 * 8);
        if (d_packet.encoded() * k / d_packets.one_frame().word_length != bits) {
            d_packet = {};
        }
        questions.reserved_bits = bits;
    }

    /// The packet's words as floats, without their padding.
    const float* soft_values(const void* in)
    {
        const size_t n = d_packet.code->n();
        d_llr.resize(d_packet.frames * n);
        for (size_t frame = 0; frame < d_packet.frames; ++frame) {
            const size_t first = frame * d_packet.word_length;
            if (d_options.soft_bytes) {
                const auto* bytes = static_cast<const uint8_t*>(in) + first;
                std::transform(bytes, bytes + n, &d_llr[frame * n], [](uint8_t byte) {
                    return (static_cast<float>(byte) - byte_of_erasure) / byte_scale;
                });
            } else {
                std::copy_n(static_cast<const float*>(in) + first, n, &d_llr[frame * n]);
            }
        }
        return d_llr.data();
    }

    CodeDecoder d_decode;
    FecOptions d_options;
    unsigned d_items = 0;
    std::vector<float> d_llr;
    LlrCheck d_check;
};

/// Stands in for a code whose decoder needs nothing of it.
class Sizes : public Code
{
public:
    explicit Sizes(const Code& code) : d_k(code.k()), d_n(code.n()) {}
    size_t k() const override { return d_k; }
    size_t n() const override { return d_n; }
    void encode(const uint8_t* /*bits*/, size_t /*frames*/, uint8_t* /*words*/) const override
    {
        throw std::logic_error("a decoder's sizes cannot encode");
    }

private:
    size_t d_k;
    size_t d_n;
};

} // namespace

std::shared_ptr<FecDecoder> make_fec_decoder(std::shared_ptr<const Code> code, CodeDecoder decode,
                                             FecOptions options)
{
    return std::make_shared<decoder_adapter>(std::move(code), std::move(decode), options);
}

std::shared_ptr<FecDecoder> make_fec_decoder(const Code& code, FrameDecoder decode)
{
    return make_fec_decoder(std::make_shared<Sizes>(code),
                            [decode = std::move(decode)](const Code& sizes, const float* llr,
                                                         size_t frames, uint8_t* bits) {
                                for (size_t frame = 0; frame < frames; ++frame) {
                                    decode(llr + frame * sizes.n(), bits + frame * sizes.k());
                                }
                            });
}

} // namespace gr::coopnet

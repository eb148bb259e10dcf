// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/fecapi.h>

namespace gr::coopnet {
namespace {

/// What both adapters say of their fixed sizes.
template <class Interface>
class fixed_size : public Interface
{
public:
    fixed_size(size_t input_size, size_t output_size, size_t k)
        : Interface("coopnet"), d_input_size(static_cast<int>(input_size)),
          d_output_size(static_cast<int>(output_size)), d_k(k)
    {
    }

    double rate() override { return static_cast<double>(d_output_size) / d_input_size; }
    int get_input_size() override { return d_input_size; }
    int get_output_size() override { return d_output_size; }
    bool set_frame_size(unsigned int frame_size) override { return frame_size == d_k; }

private:
    int d_input_size;
    int d_output_size;
    size_t d_k;
};

class encoder_adapter : public fixed_size<fec::generic_encoder>
{
public:
    explicit encoder_adapter(std::shared_ptr<const Code> code)
        : fixed_size(code->k(), code->n(), code->k()), d_code(std::move(code))
    {
    }

    void generic_work(void* in, void* out) override
    {
        d_code->encode(static_cast<const uint8_t*>(in), 1, static_cast<uint8_t*>(out));
    }

private:
    std::shared_ptr<const Code> d_code;
};

class decoder_adapter : public fixed_size<fec::generic_decoder>
{
public:
    decoder_adapter(const Code& code, FrameDecoder decode)
        : fixed_size(code.n(), code.k(), code.k()), d_decode(std::move(decode))
    {
    }

    void generic_work(void* in, void* out) override
    {
        d_decode(static_cast<const float*>(in), static_cast<uint8_t*>(out));
    }

private:
    FrameDecoder d_decode;
};

} // namespace

fec::generic_encoder::sptr make_fec_encoder(std::shared_ptr<const Code> code)
{
    return std::make_shared<encoder_adapter>(std::move(code));
}

fec::generic_decoder::sptr make_fec_decoder(const Code& code, FrameDecoder decode)
{
    return std::make_shared<decoder_adapter>(code, std::move(decode));
}

} // namespace gr::coopnet

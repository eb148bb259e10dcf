// SPDX-License-Identifier: GPL-3.0-or-later
// IT++'s decoders, for `coopnet bench` to time beside ours. Built only where IT++ is installed.
#include "bindings.h"

#include <gnuradio/coopnet/kernels/conv_code.h>
#include <gnuradio/coopnet/kernels/ra_code.h>

#include <itpp/comm/convcode.h>
#include <itpp/comm/ldpc.h>

namespace gr::coopnet {
namespace {

/// An RA code as IT++'s general LDPC decoder sees it: columns for the bits, then for the sums.
class LdpcPeer
{
public:
    LdpcPeer(std::shared_ptr<RaCode> code, int iterations) : d_code(std::move(code))
    {
        const auto k = static_cast<int>(d_code->k());
        const auto steps = static_cast<int>(d_code->step_bits().size());
        itpp::LDPC_Parity checks(steps, k + steps);
        for (int step = 0; step < steps; ++step) {
            checks.set(step, static_cast<int>(d_code->step_bits()[step]), 1);
            checks.set(step, k + step, 1);
            if (step > 0) {
                checks.set(step, k + step - 1, 1);
            }
        }
        d_decoder.set_code(&checks, nullptr, false);
        d_decoder.set_exit_conditions(iterations, false, false);
    }

    Frames<uint8_t> decode(const Frames<float>& llr)
    {
        const size_t frames = count_frames(llr, d_code->n());
        return filled_frames<uint8_t>(frames, d_code->k(), [&](uint8_t* bits) {
            for (size_t frame = 0; frame < frames; ++frame) {
                decode_frame(llr.data() + frame * d_code->n(), bits + frame * d_code->k());
            }
        });
    }

private:
    void decode_frame(const float* llr, uint8_t* bits)
    {
        // To IT++ a positive value means bit 0.
        const auto k = static_cast<int>(d_code->k());
        itpp::vec channel = itpp::zeros(d_decoder.get_nvar());
        for (int bit = 0; d_code->systematic() && bit < k; ++bit) {
            channel[bit] = -*llr++;
        }
        for (const uint32_t step : d_code->sent_steps()) {
            channel[k + static_cast<int>(step)] = -*llr++;
        }
        itpp::QLLRvec posteriors;
        d_decoder.bp_decode(d_decoder.get_llrcalc().to_qllr(channel), posteriors);
        for (int bit = 0; bit < k; ++bit) {
            bits[bit] = static_cast<uint8_t>(posteriors[bit] < 0);
        }
    }

    std::shared_ptr<RaCode> d_code;
    itpp::LDPC_Code d_decoder;
};

/// A terminated, unpunctured convolutional code.
Frames<uint8_t> viterbi(const ConvCode& code, const Frames<float>& llr)
{
    require(code.terminated() && code.n() == code.steps() * code.generators().size(),
            "the code must be terminated and not punctured");
    const std::vector<int> generators(code.generators().begin(), code.generators().end());
    itpp::Convolutional_Code decoder;
    decoder.set_generator_polynomials(
        itpp::ivec(generators.data(), static_cast<int>(generators.size())),
        static_cast<int>(code.memory() + 1));
    const size_t frames = count_frames(llr, code.n());
    return filled_frames<uint8_t>(frames, code.k(), [&](uint8_t* bits) {
        itpp::vec received(static_cast<int>(code.n()));
        itpp::bvec decoded;
        for (size_t frame = 0; frame < frames; ++frame) {
            std::transform(llr.data(frame), llr.data(frame) + code.n(), received._data(),
                           std::negate<>());
            decoder.decode_tail(received, decoded);
            bits = std::transform(decoded._data(), decoded._data() + code.k(), bits,
                                  [](const itpp::bin& bit) { return bit.value(); });
        }
    });
}

} // namespace
} // namespace gr::coopnet

PYBIND11_MODULE(_itpp_peers, module)
{
    using namespace gr::coopnet;
    py::class_<LdpcPeer>(module, "LdpcPeer")
        .def(py::init<std::shared_ptr<RaCode>, int>(), py::arg("code").none(false),
             py::arg("iterations"))
        .def("decode", &LdpcPeer::decode, py::arg("llr"));
    module.def("viterbi", &viterbi, py::arg("code"), py::arg("llr"));
}

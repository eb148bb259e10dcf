// SPDX-License-Identifier: GPL-3.0-or-later
// IT++'s BCJR decoder, for tests and `coopnet bench`. Built only where IT++ is installed.
#include "bindings.h"

#include <gnuradio/coopnet/kernels/bcjr.h>

#include <itpp/comm/rec_syst_conv_code.h>

namespace gr::coopnet {
namespace {

class BcjrPeer
{
public:
    BcjrPeer(std::shared_ptr<RscCode> code, const std::string& bcjr)
        : d_code(std::move(code)), d_metric(bcjr_named(bcjr) == Bcjr::log_map ? "LOGMAP" : "LOGMAX")
    {
        itpp::ivec generators(2);
        generators[0] = static_cast<int>(d_code->generators()[0]);
        generators[1] = static_cast<int>(d_code->generators()[1]);
        d_decoder.set_generator_polynomials(generators, static_cast<int>(d_code->memory()) + 1);
        d_decoder.set_scaling_factor(1);
    }

    Frames<float> decode_soft(const Frames<float>& llr)
    {
        const size_t frames = count_frames(llr, d_code->n());
        return filled_frames<float>(frames, d_code->k(), [&](float* posteriors) {
            for (size_t frame = 0; frame < frames; ++frame) {
                decode_frame(llr.data() + frame * d_code->n(), posteriors + frame * d_code->k());
            }
        });
    }

private:
    void decode_frame(const float* llr, float* posteriors)
    {
        // To IT++ a positive value means bit 0.
        const auto steps = static_cast<int>(d_code->steps());
        itpp::vec inputs(steps);
        itpp::mat parities(steps, 1);
        for (int step = 0; step < steps; ++step) {
            inputs[step] = -*llr++;
            parities(step, 0) = d_code->sends_parity(step) ? -*llr++ : 0;
        }
        itpp::vec extrinsics;
        d_decoder.log_decode(inputs, parities, itpp::zeros(steps), extrinsics, d_code->terminated(),
                             d_metric);
        for (int bit = 0; bit < static_cast<int>(d_code->k()); ++bit) {
            posteriors[bit] = static_cast<float>(-inputs[bit] - extrinsics[bit]);
        }
    }

    std::shared_ptr<RscCode> d_code;
    std::string d_metric;
    itpp::Rec_Syst_Conv_Code d_decoder;
};

} // namespace
} // namespace gr::coopnet

PYBIND11_MODULE(_itpp_bcjr_peers, module)
{
    using namespace gr::coopnet;
    py::class_<BcjrPeer>(module, "BcjrPeer")
        .def(py::init<std::shared_ptr<RscCode>, const std::string&>(), py::arg("code").none(false),
             py::arg("bcjr"))
        .def("decode_soft", &BcjrPeer::decode_soft, py::arg("llr"));
}

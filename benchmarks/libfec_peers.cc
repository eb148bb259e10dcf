// SPDX-License-Identifier: GPL-3.0-or-later
// libfec's Reed-Solomon codec, for tests and `coopnet bench`. Built only where it is installed.
#include "bindings.h"

extern "C" {
#include <fec.h>
}

namespace gr::coopnet {
namespace {

class RsPeer
{
public:
    RsPeer(int n, int k, int symbol_bits, int field_poly, int first_root, int root_step)
        : d_n(n), d_k(k), d_padding((1 << symbol_bits) - 1 - n),
          d_codec(init_rs_char(symbol_bits, field_poly, first_root, root_step, n - k, d_padding),
                  free_rs_char)
    {
        require(d_codec != nullptr, "libfec refuses this code");
    }

    Frames<uint8_t> encode(const Frames<uint8_t>& data) const
    {
        const size_t frames = count_frames(data, d_k);
        return filled_frames<uint8_t>(frames, d_n, [&](uint8_t* word) {
            for (size_t frame = 0; frame < frames; ++frame, word += d_n) {
                std::copy_n(data.data() + frame * d_k, d_k, word);
                encode_rs_char(d_codec.get(), word, word + d_k);
            }
        });
    }

    /// The words after decoding, and libfec's result for each, which is negative on failure.
    py::tuple decode(const Frames<uint8_t>& words,
                     const std::optional<Frames<uint8_t>>& erased) const
    {
        const size_t frames = count_frames(words, d_n);
        require(!erased || count_frames(*erased, d_n) == frames, "erasures must match the words");
        py::array_t<int32_t> results(static_cast<py::ssize_t>(frames));
        int32_t* result = results.mutable_data();
        const auto decoded = filled_frames<uint8_t>(frames, d_n, [&](uint8_t* out) {
            std::copy_n(words.data(), frames * d_n, out);
            for (size_t frame = 0; frame < frames; ++frame) {
                uint8_t* word = out + frame * d_n;
                result[frame] = erased ? with_erasures(word, erased->data() + frame * d_n)
                                       : decode_rs_char(d_codec.get(), word, nullptr, 0);
            }
        });
        return py::make_tuple(decoded, results);
    }

private:
    int with_erasures(uint8_t* word, const uint8_t* erased) const
    {
        std::vector<int> places(d_n);
        size_t count = 0;
        for (size_t place = 0; place < d_n; ++place) {
            places[count] = static_cast<int>(place);
            count += static_cast<size_t>(erased[place] != 0);
        }
        require(count <= d_n - d_k, "libfec overruns its arrays with so many erasures");
        return decode_rs_char(d_codec.get(), word, places.data(), static_cast<int>(count));
    }

    size_t d_n;
    size_t d_k;
    int d_padding;
    std::unique_ptr<void, void (*)(void*)> d_codec;
};

} // namespace
} // namespace gr::coopnet

PYBIND11_MODULE(_libfec_peers, module)
{
    using namespace gr::coopnet;
    py::class_<RsPeer>(module, "RsPeer")
        .def(py::init<int, int, int, int, int, int>())
        .def("encode", &RsPeer::encode, py::arg("data"))
        .def("decode", &RsPeer::decode, py::arg("words"), py::arg("erasures") = py::none());
}

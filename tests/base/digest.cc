// SPDX-License-Identifier: GPL-3.0-or-later
// Runs every SIMD kernel on seeded noise, and prints a digest of each result. The Python tests
// check those results on this machine; scripts/test-arm checks that NEON gives the same.
#include <gnuradio/coopnet/kernels/abp_decoder.h>
#include <gnuradio/coopnet/kernels/acnc_decode.h>
#include <gnuradio/coopnet/kernels/bcjr.h>
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/modulation.h>
#include <gnuradio/coopnet/kernels/network_decode.h>
#include <gnuradio/coopnet/kernels/pair_detector.h>
#include <gnuradio/coopnet/kernels/ra_decode.h>
#include <gnuradio/coopnet/kernels/ra_relay_decode.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/kernels/soft_xor.h>

#include <cmath>
#include <functional>
#include <iostream>

namespace gr::coopnet {
namespace {

constexpr size_t count = 200'000;
constexpr size_t frames = 37;

/// Zeroed outputs, which `run` fills.
void digest(const std::string& name, const std::function<void(float*, uint8_t*)>& run)
{
    std::vector<float> values(2 * count);
    std::vector<uint8_t> bits(count);
    run(values.data(), bits.data());
    uint64_t sum = 0;
    for (const float value : values) {
        sum = 31 * sum + std::hash<float>()(value);
    }
    for (const uint8_t bit : bits) {
        sum = 31 * sum + bit;
    }
    std::cout << name << ' ' << std::hex << sum << '\n';
}

void digest_codes(const float* llr)
{
    const RaCode ra(803, 3, true, 0.5);
    const RaCode relay(401, 3, true, 0.5);
    for (const size_t batch : {size_t{1}, frames}) {
        digest("ra", [&](float* out, uint8_t* bits) {
            ra_decode(ra, llr, batch, {20, true}, {bits, out});
        });
    }
    const RelayedWords relayed{ra, relay, llr, llr + 1000, llr + 2000};
    digest("ra relay", [&](float* out, uint8_t* bits) {
        ra_relay_decode_parallel(relayed, frames, {10, true}, {bits, out});
    });
    for (const char* name : {"acnc", "acnc3", "cnc1", "cnc2"}) {
        digest(name, [&](float* /*out*/, uint8_t* bits) {
            decode_xor(xor_decoder_named(name), relay, llr, frames, {10, true}, {bits});
        });
    }
    for (const ConvCode& code : {ConvCode(200, {023, 035}, "terminated", "101/110"),
                                 ConvCode(99, {0561, 0752, 0711}, "truncated", "")}) {
        digest("viterbi",
               [&](float* /*out*/, uint8_t* bits) { viterbi_decode(code, llr, frames, bits); });
    }
    for (const Bcjr algorithm : {Bcjr::log_map, Bcjr::max_log}) {
        digest("bcjr", [&](float* out, uint8_t* bits) {
            bcjr_decode(RscCode(99, {015, 017}), algorithm, llr, frames, bits, out);
        });
    }
    RaCode in_bytes = ra;
    in_bytes.set_precision(8);
    for (const size_t batch : {size_t{1}, frames}) {
        digest("ra, 8 bits", [&](float* out, uint8_t* bits) {
            ra_decode(in_bytes, llr, batch, {20, true}, {bits, out});
        });
    }
    RscCode in_shorts(99, {0133, 0171});
    in_shorts.set_precision(16);
    digest("viterbi, 16 bits",
           [&](float* /*out*/, uint8_t* bits) { viterbi_decode(in_shorts, llr, frames, bits); });
    digest("bcjr, 16 bits", [&](float* out, uint8_t* bits) {
        bcjr_decode(in_shorts, Bcjr::max_log, llr, frames, bits, out);
    });
    const AlgebraicCode words(std::make_shared<ReedSolomon>(15, 11));
    digest("abp", [&](float* out, uint8_t* bits) {
        abp_decode(words, llr, frames, {5, 0.2}, {bits, nullptr, out});
    });
}

void digest_detectors(const Gain* samples, const float* llr)
{
    for (const XorRule rule : {XorRule::exact, XorRule::min, XorRule::hard}) {
        digest("soft xor",
               [&](float* out, uint8_t* /*bits*/) { soft_xor(rule, llr, llr + 7, 9999, out); });
    }
    for (const auto& [name, states] :
         {std::pair("sphere", 1), {"ml", 1}, {"wl-mmse", 1}, {"ml", 501}}) {
        const PairDetector detector(name, 2, 2, 501, states);
        digest(name, [&](float* out, uint8_t* /*bits*/) {
            detector.detect({samples, samples + 501}, samples + 2000, llr, out);
        });
    }
    for (const char* method : {"ml", "osd"}) {
        digest(method, [&](float* out, uint8_t* /*bits*/) {
            const std::vector<const float*> heard{llr,        llr + 501,  llr + 1002,
                                                  llr + 1503, llr + 2004, llr + 2505};
            NetworkDecoder(3, method).decode({6, 5, 3}, heard, 501, {out, out + 501, out + 1002});
        });
    }
}

} // namespace
} // namespace gr::coopnet

int main()
{
    using namespace gr::coopnet;
    std::cerr << simd_target() << '\n';
    const std::vector<Gain> sent(count, -1);
    const std::vector<Gain> gains(count, 0.8F);
    std::vector<Gain> received(count);
    std::vector<float> llr(count);
    pass_through_channel(1, 2, gains[0], sent.data(), count, received.data());
    demap_bpsk(received.data(), gains.data(), count, 1, llr.data());
    digest("channel",
           [&](float* out, uint8_t* /*bits*/) { std::copy(llr.begin(), llr.end(), out); });
    for (const size_t size : {4, 8, 32}) {
        const Modulation modulation({received.begin(), received.begin() + static_cast<long>(size)});
        digest("demapper", [&](float* out, uint8_t* /*bits*/) {
            modulation.demap(received.data(), received.data() + 1, frames, 1001, out);
        });
    }
    llr[300] = NAN;
    llr[700] = -INFINITY;
    digest_codes(llr.data());
    digest_detectors(received.data(), llr.data());
}

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/pnc_receivers.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

std::vector<frame_port> antennas_and_state(const PairDetector& detector, size_t state_size)
{
    return ports_of<Gain>(detector.antennas(), detector.symbols()) + ports_of<Gain>(1, state_size);
}

} // namespace

pair_detector::pair_detector(PairDetector detector)
    : frame_block("pair_detector", antennas_and_state(detector, detector.state_size()),
                  ports_of<float>(detector.pairs(), 4 * detector.symbols())),
      d_detector(detector)
{
}

void pair_detector::process(frame_batch& batch)
{
    const size_t antennas = d_detector.antennas();
    const size_t length = 4 * d_detector.symbols();
    std::vector<float> likelihoods(d_detector.pairs() * length);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        d_detector.detect(batch.ins<Gain>(antennas, frame * d_detector.symbols()),
                          batch.in<Gain>(antennas) + frame * d_detector.state_size(), nullptr,
                          likelihoods.data());
        for (size_t pair = 0; pair < d_detector.pairs(); ++pair) {
            std::copy_n(&likelihoods[pair * length], length,
                        batch.out<float>(pair) + frame * length);
        }
    }
}

mimo_demapper::mimo_demapper(PairDetector detector)
    : frame_block("mimo_demapper", antennas_and_state(detector, detector.state_size() / 2),
                  ports_of<float>(detector.pairs(), detector.symbols())),
      d_detector(detector), d_state(detector.state_size()),
      d_likelihoods(detector.pairs() * 4 * detector.symbols())
{
}

void mimo_demapper::process(frame_batch& batch)
{
    const size_t streams = d_detector.pairs();
    const size_t symbols = d_detector.symbols();
    const Gain* given = batch.in<Gain>(d_detector.antennas());
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        for (size_t row = 0; row < d_state.size(); row += 2 * streams, given += streams) {
            std::copy_n(given, streams, &d_state[row]);
        }
        d_detector.detect(batch.ins<Gain>(d_detector.antennas(), frame * symbols), d_state.data(),
                          nullptr, d_likelihoods.data());
        const float* pair = d_likelihoods.data();
        for (float* llr : batch.outs<float>(streams, frame * symbols)) {
            for (size_t i = 0; i < symbols; ++i, pair += 4) {
                llr[i] = pair[1] - pair[0];
            }
        }
    }
}

acnc_decoder::acnc_decoder(std::shared_ptr<const RaCode> code, const std::string& decoder,
                           int64_t iterations)
    : frame_block("acnc_decoder", {frames_of<float>(4 * code->n())},
                  {frames_of<uint8_t>(code->k())}, buffering::deep),
      d_code(std::move(code)), d_decoder(xor_decoder_named(decoder)), d_iterations(iterations, true)
{
}

void acnc_decoder::process(frame_batch& batch)
{
    decode_xor(d_decoder, *d_code, batch.in<float>(0), batch.frames, d_iterations,
               {batch.out<uint8_t>(0)});
}

// Every pair fills a lane, so fewer frames make a deep batch.
pnc_decoder::pnc_decoder(PncDecoder decoder)
    : frame_block("pnc_decoder",
                  antennas_and_state(decoder.detector(), decoder.detector().state_size()),
                  ports_of<uint8_t>(decoder.detector().pairs(), decoder.code().k()),
                  static_cast<buffering>(static_cast<size_t>(buffering::deep) /
                                         decoder.detector().pairs())),
      d_decoder(std::move(decoder))
{
}

void pnc_decoder::process(frame_batch& batch)
{
    const PairDetector& detector = d_decoder.detector();
    d_decoder.decode(batch.ins<Gain>(detector.antennas(), 0), batch.in<Gain>(detector.antennas()),
                     batch.frames, batch.outs<uint8_t>(detector.pairs(), 0));
}

} // namespace gr::coopnet

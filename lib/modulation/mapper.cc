// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/mapper.h>
#include <gnuradio/coopnet/qpsk.h>

namespace gr::coopnet {

int64_t frame_mapping::symbols() const
{
    require_range("frame_length", bits, 1, frame_block::max_frame_length);
    require(parts > 0 && bits % parts == 0, "a frame of ", bits, " bits has no ", parts,
            " equal parts");
    return parts * static_cast<int64_t>(modulation.symbols_for(bits / parts));
}

std::optional<Scrambler> frame_mapping::scrambler() const
{
    return scrambles ? std::optional(Scrambler(bits, parts)) : std::nullopt;
}

mapper::mapper(frame_mapping mapping, const std::string& name)
    : frame_block(name, {frames_of<uint8_t>(checked_frame_length(mapping.bits))},
                  {frames_of<gr_complex>(mapping.symbols())}),
      d_mapping(std::move(mapping)), d_scrambler(d_mapping.scrambler())
{
}

void mapper::process(frame_batch& batch)
{
    const auto* bits = batch.in<uint8_t>(0);
    if (d_scrambler) {
        d_scrambled.resize(batch.frames * d_mapping.bits);
        d_scrambler->scramble(bits, batch.frames, d_scrambled.data());
        bits = d_scrambled.data();
    }
    d_mapping.modulation.map(bits, batch.frames * d_mapping.parts, d_mapping.bits / d_mapping.parts,
                             batch.out<gr_complex>(0));
}

demapper::demapper(frame_mapping mapping, const std::string& name)
    : frame_block(name, ports_of<gr_complex>(2, mapping.symbols()),
                  {frames_of<float>(checked_frame_length(mapping.bits))}),
      d_mapping(std::move(mapping)), d_scrambler(d_mapping.scrambler())
{
    select_simd();
}

void demapper::process(frame_batch& batch)
{
    auto* llr = batch.out<float>(0);
    d_scrambled.resize(d_scrambler ? batch.frames * d_mapping.bits : 0);
    d_mapping.modulation.demap(batch.in<gr_complex>(0), batch.in<gr_complex>(1),
                               batch.frames * d_mapping.parts, d_mapping.bits / d_mapping.parts,
                               d_scrambler ? d_scrambled.data() : llr, d_mapping.max_log);
    if (d_scrambler) {
        d_scrambler->unscramble(d_scrambled.data(), batch.frames, llr);
    }
}

qpsk_mapper::qpsk_mapper(int64_t frame_length)
    : mapper({Modulation::qpsk(), frame_length}, "qpsk_mapper")
{
}

qpsk_demapper::qpsk_demapper(int64_t frame_length)
    : demapper({Modulation::qpsk(), frame_length}, "qpsk_demapper")
{
}

} // namespace gr::coopnet

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/mapper.h>
#include <gnuradio/coopnet/qpsk.h>

namespace gr::coopnet {

mapper::mapper(Modulation modulation, int64_t frame_length, const std::string& name)
    : frame_block(name, {frames_of<uint8_t>(checked_frame_length(frame_length))},
                  {frames_of<gr_complex>(modulation.symbols_for(frame_length))}),
      d_modulation(std::move(modulation)), d_bits(frame_length)
{
}

void mapper::process(frame_batch& batch)
{
    d_modulation.map(batch.in<uint8_t>(0), batch.frames, d_bits, batch.out<gr_complex>(0));
}

demapper::demapper(Modulation modulation, int64_t frame_length, const std::string& name)
    : frame_block(name, ports_of<gr_complex>(2, modulation.symbols_for(frame_length)),
                  {frames_of<float>(checked_frame_length(frame_length))}),
      d_modulation(std::move(modulation)), d_bits(frame_length)
{
    select_simd();
}

void demapper::process(frame_batch& batch)
{
    d_modulation.demap(batch.in<gr_complex>(0), batch.in<gr_complex>(1), batch.frames, d_bits,
                       batch.out<float>(0));
}

qpsk_mapper::qpsk_mapper(int64_t frame_length)
    : mapper(Modulation::qpsk(), frame_length, "qpsk_mapper")
{
}

qpsk_demapper::qpsk_demapper(int64_t frame_length)
    : demapper(Modulation::qpsk(), frame_length, "qpsk_demapper")
{
}

} // namespace gr::coopnet

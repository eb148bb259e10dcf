// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/bpsk_demapper.h>
#include <gnuradio/coopnet/kernels/channel.h>
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

namespace gr::coopnet {

bpsk_demapper::bpsk_demapper(double noise_power, gr_complex symbol)
    : frame_block("bpsk_demapper", {frames_of<gr_complex>(1), frames_of<gr_complex>(1)},
                  {frames_of<float>(1)}),
      d_noise_power(static_cast<float>(noise_power)), d_symbol(symbol)
{
    require(std::isnormal(std::norm(symbol)), "symbol must be finite and not 0, not ", symbol);
    require(1e-30 <= noise_power && noise_power <= 1e30,
            "noise_power must be from 1e-30 to 1e30, not ", noise_power);
    select_simd();
}

void bpsk_demapper::process(frame_batch& batch)
{
    demap_bpsk(batch.in<gr_complex>(0), batch.in<gr_complex>(1), batch.frames, d_noise_power,
               d_symbol, batch.out<float>(0));
}

} // namespace gr::coopnet

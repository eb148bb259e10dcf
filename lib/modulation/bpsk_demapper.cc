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
    constexpr size_t tile = 1024; // which stays in the first-level cache
    d_gains.resize(tile);
    for (size_t first = 0; first < batch.frames; first += tile) {
        const size_t count = std::min(tile, batch.frames - first);
        const auto* gains = batch.in<gr_complex>(1) + first;
        if (d_symbol != gr_complex(1)) {
            fill_with(0, count, d_gains.data());
            add_scaled(d_symbol, gains, count, d_gains.data());
            gains = d_gains.data();
        }
        demap_bpsk(batch.in<gr_complex>(0) + first, gains, count, d_noise_power,
                   batch.out<float>(0) + first);
    }
}

} // namespace gr::coopnet

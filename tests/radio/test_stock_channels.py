"""The receiver against distortion from GNU Radio's own `channels` blocks."""

import numpy as np
import pytest
from gnuradio import blocks, channels, coopnet, gr
from gnuradio.coopnet.radio import BurstHeader, BurstLayout, BurstModulator
from support import air

BURSTS = 24
CODE = coopnet.RaCode(6000, rate=3 / 4)
QAM = coopnet.Modulation.named("64qam")
LAYOUT = BurstLayout(QAM.symbols_for(CODE.n), version=2, compact=True)


def impairments():
    return [
        channels.impairments(
            phase_noise_mag=-20,
            magbal=0.2,
            phasebal=1.5,
            q_ofs=0.002,
            i_ofs=-0.001,
            freq_offset=0.003,
            gamma=0,
            beta=-0.05,
        )
    ]


def selective_fading():
    return [channels.selective_fading_model(8, 2e-6, False, 0, 1, [1, 2.3, 4.6], [1, 0.7, 0.4], 10)]


def sample_rate_offset():
    """A clock 5 ppm fast, which drives the carrier too."""
    return [channels.channel_model(0, 5e-6 * air.CARRIER / air.RATE, 1 + 5e-6, [1])]


def wandering_clocks():
    return [channels.sro_model(air.RATE, 0.01, 5, 1), channels.cfo_model(air.RATE, 0.1, 1000, 1)]


def through(distortion, samples):
    graph, out = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c(samples.tolist()), *distortion, out)
    graph.run()
    return np.array(out.data(), np.complex64)


@pytest.mark.parametrize(
    ("distortion", "snr_db"),
    [(impairments, 22), (selective_fading, 35), (sample_rate_offset, 22), (wandering_clocks, 22)],
)
def test_64qam_gets_through(distortion, snr_db, rng):
    bits = rng.integers(0, 2, (BURSTS, CODE.k))
    modulator = BurstModulator()
    sent = [
        np.pad(modulator.modulate(LAYOUT, BurstHeader(), payload), 200)
        for payload in QAM.map(CODE.encode(bits))
    ]
    samples = through(distortion(), np.pad(np.concatenate(sent), (0, 4000)))
    bursts = air.receiver(LAYOUT).receive(samples + air.noise(len(samples), snr_db, rng))
    llr = [QAM.demap(each.reception.symbols, each.reception.gains, CODE.n) for each in bursts]
    np.testing.assert_array_equal(CODE.decode(llr), bits)

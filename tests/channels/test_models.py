# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, coopnet
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support import OWN_WORK
from support.bounds import assert_rate_near
from support.flowgraphs import Rig, through


def own(name):
    return coopnet.load(f"{OWN_WORK}/parts.py:{name}", {})


def test_gains_that_change_within_a_frame_reach_the_symbols_and_the_listener(rng):
    sent = rng.normal(size=(300, 128)).astype("f4").view("c8")
    heard, gains = through(coopnet.link(64, 100, own("Ripple"), seed=1), sent)
    assert_allclose(heard, gains * sent.ravel(), rtol=1e-5)
    swings = abs(np.fft.fft(gains.reshape(300, 64) / 1e5)[:, :3]) / 64
    assert_allclose(swings, np.tile([1, 1 / 8, 0], (300, 1)), atol=1e-5)


def test_a_seed_fixes_a_models_gains_whatever_the_batches():
    sent = np.ones(8 * 3000, np.complex64)

    def gains(seed, **options):
        return (
            Rig(coopnet.link(8, 0, own("Blocked"), seed), [sent]).run(**options).outputs()[1][::8]
        )

    assert_array_equal(gains(1), gains(1, max_noutput_items=24))
    assert (gains(1) != gains(2)).any()
    assert (gains(1)[:256] != gains(1)[256:512]).any()
    assert_rate_near(np.sum(gains(1) == 0), 3000, 0.1)


def test_the_built_in_models_are_models_too(rng):
    assert_array_equal(coopnet.ChannelModel.named("awgn").gains(rng, 2, 9), [[1], [1]])
    powers = abs(coopnet.Rayleigh().gains(rng, 5000, 9).ravel()) ** 2
    assert stats.kstest(powers, "expon").pvalue > 1e-3


@pytest.mark.parametrize("model", [coopnet.Awgn, coopnet.Rayleigh])
def test_a_python_model_gives_several_antennas_what_its_built_in_twin_does(model):
    class Twin(model):
        def gains(self, rng, frames, symbols):
            return super().gains(rng, frames, symbols)

    def matrices(channel):
        head = coopnet.function_block(lambda h, _: h, [("c8", 6), ("u1", 1)], [("c8", 6)])
        rig = Rig(head, [], 1)
        rig.graph.connect(coopnet.mimo_channel(2, [0] * 3, channel), head)
        rig.graph.connect(blocks.vector_source_b([0] * 3000), (head, 1))
        return rig.run().outputs()[0].reshape(-1, 6)

    ours, theirs = (each.conj().T @ each / 3000 for each in (matrices(model()), matrices(Twin())))
    assert_allclose(theirs, ours, atol=0.12)

import numpy as np
import pmt
import pytest
from gnuradio import blocks, coopnet, fec, gr
from numpy.testing import assert_array_equal
from support import models
from support.flowgraphs import Rig, tag, through, wait_until

CODE = coopnet.RaCode(2000, rate=1 / 2)


@pytest.fixture
def frames(rng):
    bits = rng.integers(0, 2, (7, CODE.k), dtype=np.uint8)
    words = models.ra_encode(CODE, bits)
    return bits, words, models.bpsk_llr(words, 1, rng)


def test_in_the_streaming_blocks(frames):
    bits, words, llr = frames
    assert_array_equal(through(fec.encoder(CODE.fec_encoder(), 1, 1), bits)[0], words.ravel())
    assert_array_equal(through(fec.decoder(CODE.fec_decoder(), 4, 1), llr)[0], bits.ravel())


def test_in_the_extended_blocks(frames):
    bits, words, llr = frames
    encoder = fec.extended_encoder(CODE.fec_encoder(), threading=None, puncpat="11")
    decoder = fec.extended_decoder(CODE.fec_decoder(), threading=None, puncpat="11")
    assert_array_equal(through(encoder, bits)[0], words.ravel())
    assert_array_equal(through(decoder, llr)[0], bits.ravel())


def test_in_the_tagged_blocks(frames):
    bits, words, llr = frames
    for block, given, expected in [
        (fec.tagged_encoder(CODE.fec_encoder(), 1, 1, "length"), bits, words),
        (fec.tagged_decoder(CODE.fec_decoder(), 4, 1, "length"), llr, bits),
    ]:
        tags = [tag(i * given.shape[1], "length", given.shape[1]) for i in range(len(given))]
        assert_array_equal(Rig(block, [given], tags=[tags]).run().outputs()[0], expected.ravel())


def test_in_the_message_blocks(frames):
    bits, words, llr = frames
    for block, given, expected in [
        (fec.async_encoder(CODE.fec_encoder(), False), bits, words),
        (fec.async_decoder(CODE.fec_decoder(), False), llr, bits),
    ]:
        graph, store = gr.top_block(), blocks.message_debug()
        graph.msg_connect(block, "out", store, "store")
        graph.start()
        block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(given[0])))
        wait_until(store.num_messages)
        graph.stop()
        graph.wait()
        assert_array_equal(pmt.to_python(pmt.cdr(store.get_message(0))), expected[0])


def test_the_frame_size_is_fixed():
    assert not CODE.fec_encoder().set_frame_size(CODE.k + 1)
    assert (CODE.fec_encoder().rate(), CODE.fec_decoder().rate()) == (2, 0.5)

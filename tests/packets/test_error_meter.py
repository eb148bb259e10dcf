import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from numpy.testing import assert_allclose
from support.flowgraphs import through

SENT = np.zeros((5, 4), np.uint8)
RECEIVED = np.array([[0] * 4, [1, 0, 1, 0], [0] * 4, [0] * 4, [1] * 4], np.uint8)


def test_a_window_forgets_but_the_totals_do_not():
    meter = coopnet.error_meter(4, window=2)
    fer, ber = through(meter, SENT, RECEIVED)
    assert_allclose(fer, [0, 0.5, 0.5, 0, 0.5])
    assert_allclose(ber, [0, 0.25, 0.25, 0, 0.5])
    counts = meter.counts()
    assert (counts.frames, counts.frame_errors, counts.bits, counts.bit_errors) == (5, 2, 20, 6)


@pytest.mark.parametrize("with_output", [False, True])
def test_it_stops_an_endless_graph_at_the_exact_frame(with_output):
    meter = coopnet.error_meter(4, max_frame_errors=7)
    graph = gr.top_block()
    for port, frames in enumerate((SENT, RECEIVED)):
        graph.connect(blocks.vector_source_b(frames.ravel().tolist(), True), (meter, port))
    if with_output:
        graph.connect(meter, blocks.null_sink(4))
    graph.run()
    assert (meter.counts().frames, meter.counts().frame_errors) == (17, 7)

import numpy as np
from coopnet_probes import probe
from gnuradio import blocks, coopnet, gr
from numpy.testing import assert_array_equal
from support.flowgraphs import Rig, through, wait_until


def test_a_slow_block_gets_every_waiting_frame_at_once():
    block = probe(4000)
    graph = gr.top_block()
    graph.connect(blocks.null_source(1), blocks.head(1, 4000 * 600), block, blocks.null_sink(1))
    graph.run()
    assert sum(block.batches()) == 600
    assert max(block.batches()) >= 64


def test_maxoutbuf_is_honoured_where_it_holds_two_frames():
    block = probe(4096)
    block.set_max_output_buffer(4 * 4096)
    through(block, np.zeros(6 * 4096, np.uint8))
    assert (block.max_output_buffer(0), max(block.batches())) == (4 * 4096, 2)


def test_an_exception_ends_the_graph_and_is_reported(capfd):
    block = probe(100, throw_at=500)
    graph = gr.top_block()
    graph.connect(blocks.null_source(1), block, blocks.null_sink(1))
    graph.run()
    assert block.faults() == {"stopped": 1}
    assert "stopped by an error: as asked" in capfd.readouterr().out


def test_a_block_without_outputs_sees_its_last_frame():
    for length in (49, 98, 103, 2000):  # some for which length * (1.0 / length) < 1
        meter = coopnet.error_meter(length)
        through(meter, np.zeros(length, np.uint8), np.ones(length, np.uint8), outputs=0)
        assert meter.counts().bit_errors == length


def test_locking_the_graph_does_not_restart_the_file():
    data = np.arange(45, dtype=np.uint8)
    rig = Rig(coopnet.packetiser(208), [data[:15]], keep_running=True)
    rig.graph.start()
    wait_until(lambda: len(rig.outputs()[0]) == 208)
    rig.graph.lock()
    rig.graph.unlock()
    rig.sources[0].data = data[15:]
    wait_until(lambda: len(rig.outputs()[0]) == 624)
    rig.graph.stop()
    rig.graph.wait()
    assert_array_equal(through(coopnet.depacketiser(208), rig.outputs()[0])[0], data)


def test_a_graph_stopped_from_downstream_reports_no_partial_frame(capfd):
    coopnet.sweep(coopnet.ra_relay.RaRelay(fraction=0), [-1.6, -1.5, -1.4], frame_errors=30)
    assert capfd.readouterr().out == ""
